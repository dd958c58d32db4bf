import fc from "fast-check";
import { expect, test } from "vitest";
import { DATA } from "../../host/runtime/host-process.js";
import { testKernel } from "../support/kernel.js";

const EBADF = -9;
const [F_DUPFD, F_GETFD, F_DUPFD_CLOEXEC] = [0, 1, 1030];
const O_CLOEXEC = 0o2000000;
const FIRST = 1;

/** Around the edges of the bitmap's words and of its summary's. */
const number = fc.oneof(fc.integer({ min: FIRST, max: 140 }), fc.integer({ min: 4080, max: 4200 }));
const step = fc.oneof(
  fc.record({ open: fc.constantFrom(1, 3, 70, 4100) }),
  fc.record({ close: number }),
  fc.record({ closeFrom: number, length: fc.nat(80) }),
  fc.record({ dup: number, lowest: number, closeOnExec: fc.boolean() }),
  fc.record({ dup3: number, target: number, closeOnExec: fc.boolean() }),
);

test("the descriptor table agrees with a map from numbers to open files", async () => {
  const { host } = (await testKernel()).machine;
  const property = fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) =>
    host.call((kernel) => {
      // Each open file is an eventfd whose count is its identity.
      const model = new Map();
      let identities = 0;
      const lowestFree = (from) => {
        let fd = from;
        while (model.has(fd)) fd++;
        return fd;
      };
      const copy = (from, to, closeOnExec) => {
        if (!model.has(from)) return EBADF;
        model.set(to, { identity: model.get(from).identity, closeOnExec });
        return to;
      };
      const agree = (actual, expected) => actual === expected || expect(actual).toBe(expected);
      try {
        for (const step of steps) {
          for (let count = 0, fd = FIRST; count < (step.open ?? 0); count++) {
            fd = lowestFree(fd);
            agree(kernel.sys_eventfd2(++identities, 0), fd);
            model.set(fd, { identity: identities, closeOnExec: false });
          }
          if (step.close) agree(kernel.sys_close(step.close), model.delete(step.close) ? 0 : EBADF);
          if (step.closeFrom) {
            agree(kernel.sys_close_range(step.closeFrom, step.closeFrom + step.length, 0), 0);
            for (let offset = 0; offset <= step.length; offset++) model.delete(step.closeFrom + offset);
          }
          if (step.dup) {
            const result = kernel.sys_fcntl(step.dup, step.closeOnExec ? F_DUPFD_CLOEXEC : F_DUPFD, step.lowest);
            agree(result, copy(step.dup, lowestFree(step.lowest), step.closeOnExec));
          }
          if (step.dup3 && step.dup3 !== step.target) {
            const result = kernel.sys_dup3(step.dup3, step.target, step.closeOnExec ? O_CLOEXEC : 0);
            agree(result, copy(step.dup3, step.target, step.closeOnExec));
          }
        }
        for (let fd = FIRST; fd < 4300; fd++) {
          const entry = model.get(fd);
          agree(kernel.sys_fcntl(fd, F_GETFD, 0), entry ? Number(entry.closeOnExec) : EBADF);
          if (!entry) continue;
          kernel.sys_read(fd, DATA, 8);
          agree(host.view.words[DATA / 4], entry.identity);
          kernel.sys_write(fd, DATA, 8);
        }
      } finally {
        kernel.sys_close_range(FIRST, -1, 0);
      }
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("a kernel-side post overflows a full eventfd, which polls as POLLERR", async () => {
  const { host } = (await testKernel()).machine;
  host.call((kernel) => {
    const fd = kernel.sys_eventfd2(0, 0);
    const value = new BigUint64Array(host.view.bytes.buffer, DATA, 1);
    const polled = () => {
      host.view.words.set([fd, 0x5], DATA / 4 + 2);
      kernel.sys_poll(DATA + 8, 1, 0);
      return host.view.words[DATA / 4 + 3] >> 16;
    };
    value[0] = 2n ** 64n - 2n;
    expect([kernel.sys_write(fd, DATA, 8), polled()]).toEqual([8, 0x1]);
    expect([kernel.post_eventfd(fd), kernel.post_eventfd(fd), polled()]).toEqual([0, 0, 0x1 | 0x8]);
    expect([kernel.sys_read(fd, DATA, 8), value[0], polled()]).toEqual([8, 2n ** 64n - 1n, 0x4]);
    kernel.sys_close(fd);
  });
});
