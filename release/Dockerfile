# A jury's server. After `release/build.py`, from the repository's root:
#
#   docker build -f release/Dockerfile -t olympack dist
#   docker run --rm --network none --user "$(id -u):$(id -g)" -v "$PWD:/round" olympack doctor
FROM debian:bookworm-slim AS unpacked
COPY olympack-*.tar.gz /release/
RUN mkdir /unpacked && tar -xzf /release/olympack-*-"$(uname -m)"-*.tar.gz -C /unpacked --strip-components=1

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends g++ python3 pypy3 default-jdk-headless rustc valgrind \
    && rm -rf /var/lib/apt/lists/*
COPY --from=unpacked /unpacked/olympack /unpacked/olympack-typst /usr/local/bin/
COPY --from=unpacked /unpacked/LICENSE* /usr/local/share/doc/olympack/
ENV HOME=/tmp
WORKDIR /round
ENTRYPOINT ["olympack"]
