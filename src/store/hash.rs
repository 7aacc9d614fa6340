//! SHA-256, the one hash: it names files in the cache and stands in `SHA256SUMS`.

use std::fmt;
use std::io::{self, Read, Write};
use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sha2::{Digest, Sha256};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord, JsonSchema)]
#[schemars(with = "String")]
pub struct Hash([u8; 32]);

impl Hash {
    pub fn of(bytes: &[u8]) -> Hash {
        Hash(Sha256::digest(bytes).into())
    }

    /// Eight digits, for a file's name.
    pub fn short(self) -> String {
        self.to_string()[..8].to_owned()
    }

    /// Of the path itself, not of what is there.
    pub fn of_path(path: &Path) -> Hash {
        Hash::of(path.as_os_str().as_encoded_bytes())
    }

    /// The key of a step: its kind, and everything that its result depends on.
    pub fn key(kind: &str, inputs: &impl Serialize) -> Hash {
        // Another build may judge differently, whatever its version number says.
        Hash::of_data(&(env!("OLYMPACK_BUILD"), kind, inputs))
    }

    /// For what users keep: the same in every release, as long as `inputs` keep their form.
    pub fn lasting(kind: &str, inputs: &impl Serialize) -> Hash {
        // The first release used its cache keys for these.
        Hash::of_data(&("0.1.0", kind, inputs))
    }

    fn of_data(data: &impl Serialize) -> Hash {
        let mut hasher = Hasher::new(io::sink());
        let written = postcard::to_io(data, &mut hasher);
        assert!(written.is_ok(), "keys are plain data");
        hasher.finish()
    }

    /// A pipe or a device is not opened, since reading it could block or use it up.
    pub fn of_file(path: &Path) -> io::Result<Hash> {
        if !path.metadata()?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        Hash::of_stream(&mut std::fs::File::open(path)?)
    }

    pub fn of_stream(input: &mut impl Read) -> io::Result<Hash> {
        Hash::while_copying(input, io::sink())
    }

    pub fn while_copying(input: &mut impl Read, output: impl Write) -> io::Result<Hash> {
        let mut hasher = Hasher::new(output);
        io::copy(&mut io::BufReader::with_capacity(128 << 10, input), &mut hasher)?;
        Ok(hasher.finish())
    }

    pub fn parse(text: &str) -> Option<Hash> {
        hex::FromHex::from_hex(text).ok().map(Hash)
    }

    pub fn bytes(&self) -> [u8; 32] {
        self.0
    }
}

struct Hasher<W>(Sha256, W);

impl<W> Hasher<W> {
    fn new(output: W) -> Hasher<W> {
        Hasher(Sha256::new(), output)
    }

    fn finish(self) -> Hash {
        Hash(self.0.finalize().into())
    }
}

impl<W: Write> Write for Hasher<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        self.1.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}

impl fmt::Display for Hash {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&hex::encode(self.0))
    }
}

impl fmt::Debug for Hash {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl Serialize for Hash {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        if out.is_human_readable() { out.collect_str(self) } else { out.serialize_bytes(&self.0) }
    }
}

impl<'de> Deserialize<'de> for Hash {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Hash, D::Error> {
        Hash::parse(&String::deserialize(input)?)
            .ok_or_else(|| serde::de::Error::custom("not a SHA-256 hash"))
    }
}
