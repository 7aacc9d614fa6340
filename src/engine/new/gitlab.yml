# Fails if the tests differ from SHA256SUMS, or a solution is not as declared.
# Set the project's variable OLYMPACK_GIT to the address that you cloned olympack from.
olympack:
  image: rust:1
  script:
    - cargo install --locked --git "${OLYMPACK_GIT:?set this variable}" olympack
    # A container may lack what the sandbox needs, and these programs are your own.
    - olympack check --locked --no-sandbox --html audit.html
  artifacts:
    when: always
    paths: [audit.html]
