import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { init, WASI } from "@wasmer/wasi";
import { describe, expect, test } from "vitest";
import { mountFileSystem } from "../../host/files/file-system.js";
import { hostDirectory } from "../../host/node/host-directory.js";
import { emptyShim, temporaryDirectory } from "./backends.js";

const text = (bytes) => new TextDecoder().decode(bytes);
const failure = (code, message) => expect.objectContaining({ name: "WakefdError", code, message });

describe("the host's view", () => {
  test("files go in and come out", async () => {
    const files = await mountFileSystem({ files: { "/etc/app/config": "one" } });
    files.writeFile("/tmp/bytes", Uint8Array.of(1, 2));
    files.writeFile("/etc/app/config", "2");
    expect(files.readdir("/")).toEqual(["dev", "etc", "proc", "tmp"]);
    expect(text(files.readFile("/etc/app/config"))).toBe("2");
    expect(files.readFile("/tmp/bytes")).toEqual(Uint8Array.of(1, 2));
    files.writeFile("/tmp/bytes", new DataView(Uint8Array.of(1, 2, 3).buffer, 1));
    expect(files.readFile("/tmp/bytes")).toEqual(Uint8Array.of(2, 3));
    files.remove("/tmp/bytes");
    expect(files.readdir("/tmp")).toEqual([]);
  });

  test("a failure names its path and cause", async () => {
    const files = await mountFileSystem({ files: { "/a": "" } });
    expect(() => files.readFile("/b")).toThrow(failure("ENOENT", "cannot read /b: ENOENT"));
    expect(() => files.readFile("a")).toThrow(failure("EINVAL", 'cannot read "a": not an absolute path'));
    expect(() => files.mkdir("/a/b")).toThrow(failure("ENOTDIR", "cannot make /a/b: ENOTDIR"));
    expect(() => hostDirectory("/no/such")).toThrow(failure("ENOENT", "cannot use /no/such: no such directory"));
    for (const source of ["./data", { wasmer: null }, { browserShim: emptyShim().fds[3] }]) {
      await expect(mountFileSystem({ mounts: { "/data": source } })).rejects.toThrow(/give hostDirectory\(path\)/);
    }
    await expect(mountFileSystem({ maxBytes: "100" })).rejects.toThrow("maxBytes must be a number of bytes");
    files[Symbol.dispose]();
    expect(() => files.readFile("/a")).toThrow(failure("EBADF", "cannot read /a: EBADF"));
  });

  test("maxBytes counts bytes and names, and gets them back", async () => {
    const files = await mountFileSystem({ maxBytes: 10_000 });
    for (let round = 0; round < 3; round++) {
      files.writeFile("/a", new Uint8Array(7000));
      expect(() => files.writeFile("/b", new Uint8Array(2000))).toThrow(/ENOSPC/);
      files.remove("/a");
      files.remove("/b");
    }
    expect(() => Array.from({ length: 10 }, (_, index) => files.mkdir(`/${index}`))).toThrow(/ENOSPC/);
  });
});

describe("mounts", () => {
  test("an application's own runtimes share their files", async () => {
    await init();
    const wasmer = new WASI({});
    const browserShim = emptyShim();
    wasmer.fs.open("/in", { write: true, create: true }).writeString("from wasmer");
    const files = await mountFileSystem({ mounts: { "/w": { wasmer }, "/s": { browserShim } } });
    files.writeFile("/s/out", files.readFile("/w/in"));
    files.writeFile("/w/out", "to wasmer");
    expect(text(browserShim.fds[3].dir.contents.get("out").data)).toBe("from wasmer");
    expect(wasmer.fs.open("/out", {}).readString()).toBe("to wasmer");
  });

  test("a host directory shows changes from either side", async () => {
    const directory = temporaryDirectory();
    const files = await mountFileSystem({ mounts: { "/srv/data": hostDirectory(directory) } });
    files.writeFile("/srv/data/a", "guest", { mode: 0o4600 });
    expect(readFileSync(join(directory, "a"), "utf8")).toBe("guest");
    if (process.platform !== "win32") expect(statSync(join(directory, "a")).mode & 0o7777).toBe(0o600);
    writeFileSync(join(directory, "a"), "the host");
    expect(text(files.readFile("/srv/data/a"))).toBe("the host");
    expect(() => files.remove("/srv/data")).toThrow(/EBUSY/);
  });

  test("a read-only directory stays as it is", async () => {
    const directory = temporaryDirectory();
    writeFileSync(join(directory, "a"), "kept");
    const files = await mountFileSystem({ mounts: { "/": hostDirectory(directory, { readOnly: true }) } });
    expect(() => files.writeFile("/a", "")).toThrow(/EROFS/);
    expect(() => files.mkdir("/b")).toThrow(/EROFS/);
    expect(() => files.remove("/a")).toThrow(/EROFS/);
    expect(text(files.readFile("/a"))).toBe("kept");
  });

  test("neither .. nor a symbolic link leaves a host directory", async () => {
    const outside = temporaryDirectory();
    const granted = join(outside, "granted");
    mkdirSync(granted);
    writeFileSync(join(outside, "secret"), "secret");
    symlinkSync("../secret", join(granted, "relative"));
    symlinkSync(join(outside, "secret"), join(granted, "absolute"));
    symlinkSync("..", join(granted, "parent"));
    const files = await mountFileSystem({ mounts: { "/data": hostDirectory(granted) } });
    for (const path of ["../secret", "../../secret", "relative", "absolute", "parent/secret"]) {
      expect(() => files.readFile(`/data/${path}`), path).toThrow(/ENOENT/);
    }
    files.writeFile("/data/relative", "inside");
    files.writeFile("/data/parent/new", "inside");
    expect(text(files.readFile("/secret"))).toBe("inside");
    expect(readdirSync(outside).sort()).toEqual(["granted", "secret"]);
    expect(readFileSync(join(outside, "secret"), "utf8")).toBe("secret");
  });
});

test.runIf(process.platform === "linux")(
  "a new directory keeps the set-group-ID bit that the host gave it",
  async ({ skip }) => {
    const directory = temporaryDirectory();
    chmodSync(directory, 0o2755);
    mkdirSync(join(directory, "native"));
    // Narrowing what the host's umask leaves takes a chmod, which never keeps the bit.
    if (statSync(join(directory, "native")).mode & 0o022) skip();
    const fileSystem = await mountFileSystem({ mounts: { "/shared": hostDirectory(directory) } });
    fileSystem.mkdir("/shared/new");
    expect(statSync(join(directory, "new")).mode).toBe(statSync(join(directory, "native")).mode);
  },
);
