import { expect, test } from "vitest";
import { useCli } from "./support.js";

const wakefd = useCli();

test("a deadlock is reported, and the program is left for a signal to end", async () => {
  const command = wakefd([], "stuck");
  await command.shows(/to be readable\n/);
  command.process.kill("SIGINT");
  const { stderr, code } = await command.ended;
  expect(stderr).toMatch(
    /^wakefd: every task is blocked.*:\n {2}process 2 .* waits for a child process\n {2}process 3 .*\n$/,
  );
  expect(code).toBe(130);
});

test.each(["--seed 5", "--virtual-time --timeout 10s"])("with %s, a deadlock ends the run", async (options) => {
  const { stderr, code } = await wakefd(options.split(" "), "deadlock").ended;
  expect(stderr).toMatch(/so the program is killed:\n( {2}thread .* futex .*\n){3}$/);
  expect(code).toBe(137);
});

test("--strace shows the call that is blocked, and waiting for input is no deadlock", async () => {
  const command = wakefd(["--strace", "--virtual-time"], "await-input");
  await command.shows(/epoll_wait\(3, $/);
  command.process.stdin.write("x");
  const { stderr, code } = await command.ended;
  expect(stderr).toMatch(/^epoll_wait\(3, \[\{events=EPOLLIN, data=\{u32=0, u64=0\}\}\], 1, -1\) = 1$/m);
  expect(code).toBe(0);
});

test("under virtual time, piped input takes no time, whatever its pieces", async () => {
  const copy = async (pieceBytes: number): Promise<string> => {
    const command = wakefd(["--virtual-time"], "copy-input");
    for (let sent = 0; sent < 100_000; sent += pieceBytes) command.process.stdin.write(Buffer.alloc(pieceBytes));
    command.process.stdin.end();
    return (await command.ended).stdout;
  };
  const [whole, pieces] = await Promise.all([copy(100_000), copy(10_000)]);
  expect(whole).toMatch(/^100000 bytes, 0 timeouts, at 1000\d{9}\n/);
  expect(pieces).toBe(whole);
});

test("a seed that is no number is refused", async () => {
  expect((await wakefd(["--seed", "x"]).ended).stderr).toContain(
    '--seed needs a whole number from 0 to 4294967295, not "x"',
  );
});
