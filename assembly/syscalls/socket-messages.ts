/** The send and receive calls. Each one sets up `transfer` and the envelope, and leaves the rest to two loops. */
import { EAGAIN, ECONNREFUSED, ECONNRESET, EFAULT, EINVAL, EMSGSIZE, Errno, OK, PARKED } from "../abi/errno";
import { FIONREAD, IOV_MAX } from "../abi/file";
import { READABLE, WRITABLE } from "../abi/poll";
import {
  AF_UNIX,
  FAMILY_BYTES,
  MessageHeader,
  MSG_CMSG_CLOEXEC,
  MSG_DONTWAIT,
  MSG_ERRQUEUE,
  MSG_OOB,
  MSG_WAITALL,
  MSG_WAITFORONE,
  SOCKADDR_MAX_BYTES,
} from "../abi/socket";
import { later } from "../abi/time";
import { Pointer, user } from "../guest/memory";
import { transfer } from "../guest/transfer";
import { address } from "../net/address";
import { readControl, writeControl } from "../net/control-messages";
import { envelope } from "../net/envelope";
import { Socket } from "../net/socket";
import { blockOnFile, hasWaited, renewTimeout } from "../task/block";
import { cpu } from "../task/cpu";
import { current } from "../task/current";
import { time } from "../time/monotonic-clock";
import { updateClocks } from "../time/timekeeping";
import { noSocket, socketOfCall } from "./sockets";
import { readTimeout, writeTime } from "./time-values";

const MSGHDR_BYTES: u32 = offsetof<MessageHeader>("moved");
const MMSGHDR_BYTES: u32 = offsetof<MessageHeader>();

const header = changetype<MessageHeader>(memory.data(offsetof<MessageHeader>(), 8));

export function sys_sendto(fd: i32, buffer: Pointer, count: u32, flags: i32, name: Pointer, length: u32): i32 {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  envelope.open();
  let error = transfer.ofBuffer(buffer, count);
  if (!error && name) error = address.readFrom(name, length);
  return error ? error : sendTransfer(socket, flags);
}

export function sys_recvfrom(fd: i32, buffer: Pointer, count: u32, flags: i32, name: Pointer, length: Pointer): i32 {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  let error = transfer.ofBuffer(buffer, count);
  if (error) return error;
  const result = receiveTransfer(socket, flags);
  if (result >= 0 && name) error = writeSender(socket, result, name, length);
  envelope.close();
  return error ? error : result;
}

export function sys_sendmsg(fd: i32, message: Pointer, flags: i32): i32 {
  const socket = socketOfCall(fd);
  return socket ? sendMessage(socket, message, flags) : noSocket(fd);
}

export function sys_recvmsg(fd: i32, message: Pointer, flags: i32): i32 {
  const socket = socketOfCall(fd);
  return socket ? receiveMessage(socket, message, flags) : noSocket(fd);
}

export function sys_sendmmsg(fd: i32, messages: Pointer, count: u32, flags: i32): i32 {
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  let result = OK;
  for (let message = beginBatch(messages); result >= 0 && isBatchBelow(count); message += MMSGHDR_BYTES) {
    result = countMessage(message, sendMessage(socket, message, flags));
    if (transfer.remaining) break;
  }
  return batchResult(result);
}

/** As on Linux, the timeout is looked at only after each message. */
export function sys_recvmmsg(fd: i32, messages: Pointer, count: u32, flags: i32, timeout: Pointer): i32 {
  const duration = readTimeout(timeout);
  if (duration < 0) return i32(duration);
  const socket = socketOfCall(fd);
  if (!socket) return noSocket(fd);
  const wait = current.wait;
  if (!hasWaited()) {
    if (socket.error) return socket.takeError();
    cpu.needsCare = true;
    if (timeout) updateClocks();
    wait.startedAt = time.now;
  }
  const deadline = later(wait.startedAt, duration);
  let result = OK;
  for (let message = beginBatch(messages); isBatchBelow(count); message += MMSGHDR_BYTES) {
    const mode = wait.messagesDone && flags & MSG_WAITFORONE ? MSG_DONTWAIT : 0;
    result = countMessage(message, receiveMessage(socket, message, flags | mode));
    if (result < 0 || envelope.resultFlags & MSG_OOB) break;
    if (timeout) updateClocks();
    if (time.now >= deadline) break;
  }
  if (timeout && wait.messagesDone && result != PARKED) writeTime(timeout, max(deadline - time.now, 0));
  // The count is returned now, and the error by the next call.
  if (wait.messagesDone && (result == ECONNREFUSED || result == ECONNRESET)) socket.error = result;
  return batchResult(result);
}

/** Sends `transfer` with the open envelope. If it cannot send all, the bytes that went count. */
export function sendTransfer(socket: Socket, flags: i32): i32 {
  let done = current.wait.progress;
  if (done) transfer.skip(done);
  let result: i32;
  do {
    result = socket.send(transfer, flags);
    done += max(result, 0);
  } while (result > 0 && transfer.remaining);
  return settle(socket, socket.withMode(flags), WRITABLE, result, done);
}

/** Receives into `transfer`. The caller closes the envelope. */
export function receiveTransfer(socket: Socket, flags: i32): i32 {
  const wait = current.wait;
  const mode = socket.withMode(flags);
  const wantsAll = (flags & MSG_WAITALL) != 0 && socket.isStream;
  envelope.open();
  // No error is ever queued: none of the options that ask for it exists.
  if (flags & MSG_ERRQUEUE && socket.family != AF_UNIX) return EAGAIN;
  let done = wait.progress;
  if (done) transfer.skip(done);
  let result = socket.receive(transfer, mode);
  while (wantsAll && result > 0 && transfer.remaining && !envelope.isFinal) {
    done += result;
    wait.progress = done;
    cpu.needsCare = true;
    result = socket.receive(transfer, mode);
  }
  return settle(socket, mode, READABLE, result, done + max(result, 0));
}

/** The result of a call that has moved `done` bytes and whose last step gave `result`. It blocks if it may. */
function settle(socket: Socket, flags: i32, events: u32, result: i32, done: i32): i32 {
  let outcome = result;
  if (result == EAGAIN && !(flags & MSG_DONTWAIT)) {
    outcome = blockOnFile(socket, events);
    current.wait.progress = done;
  }
  return done && outcome != PARKED ? done : outcome;
}

function readHeader(message: Pointer): Errno {
  if (user.read(header, message, MSGHDR_BYTES)) return EFAULT;
  if (header.name && i32(header.nameLength) < 0) return EINVAL;
  return header.iovCount > u32(IOV_MAX) ? EMSGSIZE : transfer.ofVector(header.iov, header.iovCount);
}

function sendMessage(socket: Socket, message: Pointer, flags: i32): i32 {
  envelope.open();
  let result = readHeader(message);
  if (!result && header.name) result = address.readFrom(header.name, min(header.nameLength, SOCKADDR_MAX_BYTES));
  // Descriptors go with the first byte, and only between AF_UNIX sockets.
  const hasControl = header.controlLength != 0 && socket.family == AF_UNIX && current.wait.progress == 0;
  if (!result && hasControl) result = socket.checkBeforeControl();
  if (!result && hasControl) result = readControl(header.control, header.controlLength);
  // A blocked call holds its descriptors, since their numbers may be closed and used again meanwhile.
  const wait = current.wait;
  if (wait.held) envelope.rights = wait.held;
  wait.held = null;
  if (!result) result = sendTransfer(socket, flags);
  if (result == PARKED) {
    wait.held = envelope.rights;
    envelope.rights = null;
  }
  envelope.close();
  return result;
}

function receiveMessage(socket: Socket, message: Pointer, flags: i32): i32 {
  let error = readHeader(message);
  if (error) return error;
  const result = receiveTransfer(socket, flags);
  if (result >= 0) {
    const controlBytes = writeControl(header.control, header.controlLength, flags);
    user.store32(message + offsetof<MessageHeader>("controlLength"), controlBytes);
    user.store32(message + offsetof<MessageHeader>("flags"), envelope.resultFlags | (flags & MSG_CMSG_CLOEXEC));
    if (header.name) error = writeSender(socket, result, header.name, message + offsetof<MessageHeader>("nameLength"));
  }
  envelope.close();
  return error ? error : result;
}

function writeSender(socket: Socket, received: i32, name: Pointer, length: Pointer): Errno {
  // A stream names its peer whenever there was data, even if none was asked for.
  if (socket.isStream && socket.family == AF_UNIX && (received || socket.measure(FIONREAD) > 0)) {
    socket.describePeer(address);
    if (address.length == FAMILY_BYTES) address.length = 0;
  }
  return address.writeTo(name, length);
}

/** Returns the first message that earlier attempts have not done. */
function beginBatch(messages: Pointer): Pointer {
  cpu.needsCare = true;
  return messages + current.wait.messagesDone * MMSGHDR_BYTES;
}

function isBatchBelow(count: u32): bool {
  return current.wait.messagesDone < min(count, u32(IOV_MAX));
}

function countMessage(message: Pointer, result: i32): i32 {
  if (result < 0) return result;
  if (user.write32(message + MSGHDR_BYTES, result)) return EFAULT;
  current.wait.progress = 0;
  current.wait.messagesDone++;
  renewTimeout();
  cpu.spend(1);
  return result;
}

function batchResult(last: i32): i32 {
  const done = current.wait.messagesDone;
  return done && last != PARKED ? done : last;
}
