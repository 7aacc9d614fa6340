"""Builds the release: for each processor a static Linux binary, an archive and a wheel. It publishes nothing.

    python3 release/build.py --typst DIR [--out dist] [PROCESSOR...]

DIR holds Typst's own release for each processor, unpacked: typst-x86_64-unknown-linux-musl/ and so on.
Another processor than this machine's needs its Rust target, and a cross compiler such as aarch64-linux-gnu-gcc.
"""

import argparse
import base64
import gzip
import hashlib
import io
import os
import platform
import struct
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT: Path = Path(__file__).resolve().parent.parent
CRATE: dict[str, Any] = tomllib.loads((ROOT / "Cargo.toml").read_text())["package"]
NAME: str = f"{CRATE['name']}-{CRATE['version']}"
ELF_MACHINES: dict[str, int] = {"x86_64": 62, "aarch64": 183}
PT_INTERP: int = 3


@dataclass
class Contents:
    """By their names in the release."""

    programs: dict[str, bytes]
    licences: dict[str, bytes]


def is_static(binary: bytes) -> bool:
    (start,), (size, count) = struct.unpack_from("<Q", binary, 32), struct.unpack_from("<HH", binary, 54)
    return all(struct.unpack_from("<I", binary, start + size * index)[0] != PT_INTERP for index in range(count))


def read_program(path: Path, processor: str, may_be_dynamic: bool) -> bytes:
    binary = path.read_bytes()
    if not binary.startswith(b"\x7fELF") or struct.unpack_from("<H", binary, 18)[0] != ELF_MACHINES[processor]:
        sys.exit(f"{path} is no Linux program for {processor}")
    if not may_be_dynamic and not is_static(binary):
        sys.exit(f"{path} needs shared libraries, so it would not run everywhere; use Typst's own musl build")
    return binary


def compiled(processor: str) -> bytes:
    """With glibc linked in, whose allocator is the one that the benchmark measures."""
    target = f"{processor}-unknown-linux-gnu"
    environment = {**os.environ, "RUSTFLAGS": "-C target-feature=+crt-static"}
    if processor != platform.machine():
        linker = f"CARGO_TARGET_{target.upper().replace('-', '_')}_LINKER"
        environment.setdefault(linker, f"{processor}-linux-gnu-gcc")
    command = ["cargo", "build", "--release", "--locked", "--target", target]
    if subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode != 0:
        sys.exit(f"the build for {target} failed")
    folder = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")
    return read_program(folder / target / "release/olympack", processor, may_be_dynamic=False)


def gather(processor: str, options: argparse.Namespace) -> Contents:
    typst = options.typst / f"typst-{processor}-unknown-linux-musl"
    if missing := [name for name in ("typst", "LICENSE") if not (typst / name).is_file()]:
        sys.exit(f"{typst} lacks {' and '.join(missing)}; unpack Typst's release for {processor} in {options.typst}")
    licences = {"LICENSE": (ROOT / "LICENSE").read_bytes()}
    for name in ("LICENSE", "NOTICE"):
        if (typst / name).is_file():
            licences[f"{name}-typst"] = (typst / name).read_bytes()
    # Under a name of its own it takes the place of no other Typst on the user's PATH.
    programs = {"olympack-typst": read_program(typst / "typst", processor, options.trial)}
    given = options.binary
    programs["olympack"] = read_program(given, processor, options.trial) if given else compiled(processor)
    return Contents(programs, licences)


def write_archive(contents: Contents, processor: str, out: Path) -> Path:
    folder = f"{NAME}-{processor}-unknown-linux-gnu"
    path = out / f"{folder}.tar.gz"
    with gzip.GzipFile(path, "wb", compresslevel=6, mtime=0) as packed, tarfile.open(fileobj=packed, mode="w") as tar:
        for name, content in {**contents.programs, **contents.licences}.items():
            entry = tarfile.TarInfo(f"{folder}/{name}")
            entry.size, entry.mode = len(content), 0o755 if name in contents.programs else 0o644
            tar.addfile(entry, io.BytesIO(content))
    return path


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(contents: Contents, processor: str, out: Path) -> Path:
    """A static binary suits both kinds of Linux that Python's installers know."""
    platforms, about = [f"manylinux_2_17_{processor}", f"musllinux_1_1_{processor}"], f"{NAME}.dist-info"
    metadata = [
        "Metadata-Version: 2.4",
        f"Name: {CRATE['name']}",
        f"Version: {CRATE['version']}",
        f"Summary: {CRATE['description']}",
        *(f"License-File: {name}" for name in contents.licences),
        "Description-Content-Type: text/markdown",
        "",
        (ROOT / "README.md").read_text(),
    ]
    wheel = ["Wheel-Version: 1.0", "Generator: olympack", "Root-Is-Purelib: false"]
    files = {f"{NAME}.data/scripts/{name}": content for name, content in contents.programs.items()}
    files |= {f"{about}/licenses/{name}": content for name, content in contents.licences.items()}
    files[f"{about}/METADATA"] = "\n".join(metadata).encode()
    files[f"{about}/WHEEL"] = "\n".join([*wheel, *(f"Tag: py3-none-{one}" for one in platforms), ""]).encode()
    record = "".join(record_line(name, content) for name, content in files.items())
    files[f"{about}/RECORD"] = f"{record}{about}/RECORD,,\n".encode()
    path = out / f"{NAME}-py3-none-{'.'.join(platforms)}.whl"
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if ".data/scripts/" in name else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("processors", nargs="*", metavar="PROCESSOR", help="x86_64 or aarch64; by default both")
    parser.add_argument("--typst", type=Path, required=True, metavar="DIR")
    parser.add_argument("--out", type=Path, default=ROOT / "dist")
    parser.add_argument("--binary", type=Path, help="pack this olympack instead of building one")
    parser.add_argument("--trial", action="store_true", help="accept dynamic binaries, to try the packing here")
    options = parser.parse_args()
    if unknown := set(options.processors) - set(ELF_MACHINES):
        parser.error(f"unknown processor {', '.join(unknown)}")
    options.out.mkdir(parents=True, exist_ok=True)
    sums = ""
    for processor in options.processors or ELF_MACHINES:
        contents = gather(processor, options)
        for path in (write_archive(contents, processor, options.out), write_wheel(contents, processor, options.out)):
            sums += f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n"
            print(path)
    (options.out / "SHA256SUMS").write_text(sums)


if __name__ == "__main__":
    main()
