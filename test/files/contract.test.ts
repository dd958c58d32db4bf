import { Directory, File, SyncOPFSFile } from "@bjorn3/browser_wasi_shim";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { NodeWasiBackend } from "../../host/node/node-wasi.js";
import { BrowserShimBackend } from "../../host/wasi/browser-shim.js";
import { createMemoryBackend } from "../../host/wasi/memory.js";
import { Preview1Backend } from "../../host/wasi/preview1.js";
import { Scratch } from "../../host/wasi/scratch.js";
import { WasmerBackend } from "../../host/wasi/wasmer.js";
import { emptyShim, emptyWasmer, temporaryDirectory } from "./backends.js";

const backends = {
  "an application's @wasmer/wasi": async () => new WasmerBackend(await emptyWasmer()),
  "node:wasi": async () => new NodeWasiBackend(temporaryDirectory()),
  "@bjorn3/browser_wasi_shim": async () => new BrowserShimBackend(emptyShim(), 3),
};

const errno = (code) => expect.objectContaining({ code });

function textOf(contents) {
  const bytes = Buffer.alloc(100, "?");
  return bytes.toString("utf8", 0, contents.read(bytes, 0));
}

function put(backend, path, text) {
  const contents = backend.open(path, "create");
  contents.write(Buffer.from(text), 0);
  contents.close();
}

function get(backend, path) {
  const contents = backend.open(path, "read");
  const text = textOf(contents);
  contents.close();
  return text;
}

/** Checks new files against an array under any writes, resizes and syncs, and once more after `reopen`. */
function agreesWithArray(create, reopen = (contents) => contents) {
  // Small, or up to where the default backend splits a file for the second time.
  const place = fc.oneof(fc.nat(40_000), fc.nat(1_300_000), fc.constant(2 ** 20));
  const steps = fc.array(fc.tuple(fc.constantFrom("write", "write", "resize", "sync"), place, place));
  const agrees = (sequence) => {
    const model = Buffer.alloc(2_600_001);
    let size = 0;
    let contents = create();
    const check = () => {
      const actual = Buffer.alloc(size + 1, "?");
      expect([contents.read(actual, 0), contents.stat().size]).toEqual([size, size]);
      expect(actual.compare(model, 0, size, 0, size)).toBe(0);
    };
    for (const [index, [action, offset, length]] of sequence.entries()) {
      if (action === "sync") contents.sync();
      else if (action === "resize") {
        contents.resize(offset);
        model.fill(0, offset);
        size = offset;
      } else {
        const bytes = Buffer.alloc(length + 1, `step ${index}`);
        expect(contents.write(bytes, offset)).toBe(bytes.length);
        model.set(bytes, offset);
        size = Math.max(size, offset + bytes.length);
      }
      check();
    }
    contents = reopen(contents);
    check();
    contents.close();
  };
  fc.assert(fc.property(steps, agrees), { numRuns: 25, seed: 1 });
}

test("the default backend agrees with an array, in files that reuse each other's storage", async () => {
  const backend = await createMemoryBackend();
  agreesWithArray(() => backend.open());
});

describe.each(Object.entries(backends))("%s", (_, create) => {
  test("overwrites in place and fills a gap with zeros", async () => {
    const backend = await create();
    put(backend, "/a", "hello world");
    const contents = backend.open("/a", "write");
    contents.write(Buffer.from("LL"), 2);
    contents.write(Buffer.from("!"), 13);
    expect(textOf(contents)).toBe("heLLo world\0\0!");
    expect(contents.read(Buffer.alloc(4), 99)).toBe(0);
    expect(backend.stat("/a")).toMatchObject({ kind: "file", size: 14 });
    contents.close();
    expect(get(backend, "/a")).toBe("heLLo world\0\0!");
  });

  test("agrees with an array under any writes, resizes and syncs", async () => {
    const backend = await create();
    const reopen = (contents) => {
      contents.close();
      const reader = backend.open("/a", "read");
      backend.removeFile("/a");
      return reader;
    };
    agreesWithArray(() => backend.open("/a", "create"), reopen);
  });

  test("two opens see the same bytes, and one outlives the other", async () => {
    const backend = await create();
    const first = backend.open("/a", "create");
    const second = backend.open("/a", "read");
    first.write(Buffer.from("one"), 0);
    first.write(Buffer.from("O"), 0);
    expect(textOf(second)).toBe("One");
    first.close();
    expect(textOf(second)).toBe("One");
    second.close();
  });

  test("open contents outlive removal and replacement", async () => {
    const backend = await create();
    for (const name of ["removed", "replaced", "new"]) put(backend, `/${name}`, name);
    const open = [backend.open("/removed", "write"), backend.open("/replaced", "read")];
    backend.removeFile("/removed");
    backend.rename("/new", "/replaced");
    expect(backend.list("")).toEqual(["replaced"]);
    put(backend, "/removed", "again");
    expect(open.map(textOf)).toEqual(["removed", "replaced"]);
    for (const contents of open) contents.close();
    expect([get(backend, "/removed"), get(backend, "/replaced")]).toEqual(["again", "new"]);
  });

  test("a renamed directory takes its files along, open ones too", async () => {
    const backend = await create();
    backend.makeDirectory("/old");
    backend.makeDirectory("/new");
    put(backend, "/old/a", "text");
    const contents = backend.open("/old/a", "write");
    contents.write(Buffer.from("n"), 0);
    backend.rename("/old", "/new");
    expect(backend.stat("/old/a")).toBeUndefined();
    expect(get(backend, "/new/a")).toBe("next");
    put(backend, "/old", "a file now");
    expect(get(backend, "/old")).toBe("a file now");
    contents.close();
  });

  test("reports true times or none", async () => {
    const backend = await create();
    put(backend, "/a", "text");
    for (const time of Object.values(backend.stat("/a").times ?? {})) {
      expect(Math.abs(Number(time) / 1e6 - Date.now())).toBeLessThan(3_600_000);
    }
  });

  test("lists a directory that takes several buffers", async () => {
    const backend = await create();
    const names = Array.from({ length: 1100 }, (_, index) => `é${index}`.padEnd(230, "x"));
    backend.makeDirectory("/d");
    for (const name of names) backend.makeDirectory(`/d/${name}`);
    expect(backend.list("/d").sort()).toEqual(names.sort());
  });

  test("fails with errno names and carries on", async () => {
    const backend = await create();
    backend.makeDirectory("/d");
    put(backend, "/d/a", "text");
    expect(backend.stat("")?.kind).toBe("directory");
    expect(backend.stat("/missing")).toBeUndefined();
    expect(backend.stat("/d/a/below")).toBeUndefined();
    expect(() => backend.open("/missing", "read")).toThrow(errno("ENOENT"));
    expect(() => backend.removeFile("/missing")).toThrow(errno("ENOENT"));
    expect(() => backend.rename("/missing", "/d/a")).toThrow(errno("ENOENT"));
    expect(() => backend.open("/d/a", "create")).toThrow(errno("EEXIST"));
    expect(() => backend.removeDirectory("/d")).toThrow(errno("ENOTEMPTY"));
    expect(get(backend, "/d/a")).toBe("text");
  });
});

describe("a directory that an application made with the browser shim", () => {
  function backendWith(name, inode) {
    const shim = emptyShim();
    shim.fds[3].dir.contents.set(name, inode);
    return new BrowserShimBackend(shim, 3);
  }

  test("serves a file of the browser's private storage", () => {
    const stored = Buffer.alloc(100);
    let size = stored.write("hello");
    const handle = {
      getSize: () => size,
      read: (into, { at }) => stored.copy(into, 0, at, size),
      write(bytes, { at }) {
        stored.set(bytes, at);
        size = Math.max(size, at + bytes.length);
        return bytes.length;
      },
    };
    const backend = backendWith("a", new SyncOPFSFile(handle));
    const contents = backend.open("/a", "write");
    expect(contents.write(Buffer.from("p me"), 3)).toBe(4);
    expect(textOf(contents)).toBe("help me");
    expect(contents.stat()).toEqual(backend.stat("/a"));
  });

  test("is listed without a pass over it for each name", () => {
    const files = new Map(Array.from({ length: 100 }, (_, index) => [`${index}`, new File([])]));
    const backend = backendWith("d", new Directory(files));
    const passes = vi.spyOn(files, "entries");
    expect(backend.list("/d")).toEqual([...files.keys()]);
    expect(passes.mock.calls.length).toBeLessThanOrEqual(1);
  });
});

test("a runtime that traps gives EIO", () => {
  const trap = () => {
    throw new WebAssembly.RuntimeError("unreachable");
  };
  const scratch = new Scratch({ path_open: trap });
  expect(() => new Preview1Backend(scratch, 3).open("/a", "read")).toThrow(errno("EIO"));
});
