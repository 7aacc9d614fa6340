//! The messages between olympack and a launcher: a length, a body, and perhaps descriptors.

use std::io::{self, IoSlice, IoSliceMut, Read};
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;

use rustix::io::{FdFlags, fcntl_setfd};
use rustix::net::{
    self, RecvAncillaryBuffer, RecvAncillaryMessage, SendAncillaryBuffer, SendAncillaryMessage,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::fault::MachineFault;
use super::request::{Outcome, Output, Request};

const MOST_DESCRIPTORS: usize = 250;

#[derive(Serialize, Deserialize)]
pub enum LauncherOrder {
    /// The descriptors are standard input if `has_input`, the output if it has one, then extra ones.
    Run {
        request: Box<Request>,
        has_input: bool,
        output: Output<()>,
        announce: bool,
    },
    Stop,
    StartClock,
}

#[derive(Serialize, Deserialize)]
pub enum LauncherReply {
    Started(i32),
    Finished(Outcome),
    Spoiled(MachineFault),
    Failed(StartFailure),
}

/// The launcher's own failure, which is never the program's verdict.
#[derive(Debug, Serialize, Deserialize)]
pub struct StartFailure {
    pub action: String,
    pub errno: i32,
}

pub trait Doing<T> {
    fn doing(self, action: &str) -> Result<T, StartFailure>;
}

impl<T, E: Into<io::Error>> Doing<T> for Result<T, E> {
    fn doing(self, action: &str) -> Result<T, StartFailure> {
        self.map_err(|error| {
            let error = error.into();
            match error.raw_os_error() {
                Some(errno) => StartFailure { action: action.to_owned(), errno },
                None => StartFailure { action: format!("{action} ({error})"), errno: libc::EINVAL },
            }
        })
    }
}

pub fn send(socket: &UnixStream, message: &impl Serialize, descriptors: &[BorrowedFd]) -> io::Result<()> {
    let mut bytes = postcard::to_extend(message, vec![0; 4]).map_err(io::Error::other)?;
    let length = bytes.len() as u32 - 4;
    bytes[..4].copy_from_slice(&length.to_le_bytes());
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(MOST_DESCRIPTORS))];
    let mut control = SendAncillaryBuffer::new(&mut space);
    if !descriptors.is_empty() && !control.push(SendAncillaryMessage::ScmRights(descriptors)) {
        return Err(io::Error::other("too many descriptors"));
    }
    let mut rest = bytes.as_slice();
    while !rest.is_empty() {
        let sent = rustix::io::retry_on_intr(|| {
            net::sendmsg(socket, &[IoSlice::new(rest)], &mut control, net::SendFlags::empty())
        })?;
        control.clear();
        rest = &rest[sent..];
    }
    Ok(())
}

pub fn receive<T: DeserializeOwned>(mut socket: &UnixStream) -> io::Result<(T, Vec<OwnedFd>)> {
    let mut length = [0; 4];
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(MOST_DESCRIPTORS))];
    let mut control = RecvAncillaryBuffer::new(&mut space);
    let received = rustix::io::retry_on_intr(|| {
        net::recvmsg(socket, &mut [IoSliceMut::new(&mut length)], &mut control, net::RecvFlags::empty())
    })?;
    let mut descriptors = Vec::new();
    for message in control.drain() {
        if let RecvAncillaryMessage::ScmRights(rights) = message {
            descriptors.extend(rights);
        }
    }
    // Only a launcher gets any, and it has no other thread that could start a program meanwhile.
    descriptors.iter().try_for_each(|descriptor| fcntl_setfd(descriptor, FdFlags::CLOEXEC))?;
    socket.read_exact(&mut length[received.bytes..])?;
    let mut body = vec![0; u32::from_le_bytes(length) as usize];
    socket.read_exact(&mut body)?;
    Ok((postcard::from_bytes(&body).map_err(io::Error::other)?, descriptors))
}
