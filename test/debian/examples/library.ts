/** Examples of files and of the rest of the C library. */
import { lines, makeFolder, makeLink, run, type Session, setVariable, writeFile } from "../sessions.js";

const file = writeFile("file", "the contents of a file");
const compared = (...args: string[]): Session => ({ steps: run(...args) });
const like = (output: RegExp, ...args: string[]): Session => ({
  steps: run(...args),
  matches: new RegExp(`${output.source}\\n\\[exit 0\\]\\n$`),
});

export const libraryExamples: Record<string, Session> = {
  "chown.2": { steps: file + run("nobody", "file"), matches: lines("[exit 0]"), wakefdOnly: "it needs root" },
  "close_range.2": {
    steps: file + run("file", "file"),
    matches:
      /FD 4\n.*fd\/3 ==> \S+\/file\n\S+fd\/4 ==> \S+\/file\n.*=\n(\S+fd\/[012] ==> pipe:\S+\n){3}\S+fd\/3 ==> \/proc\/\w+\/fd\n\[exit 1\]\n$/s,
  },
  "mmap.2": { steps: file + run("file", "4", "8") },
  "readlink.2": { steps: makeLink("some/target", "link") + run("link") },
  "stat.2": {
    steps: file + run("file"),
    matches:
      /regular file\n.*\nMode: +100644 \(octal\)\nLink count: +1\n.*File size: +23 bytes\n.*modification: .* 2\d{3}\n\[exit 0\]\n$/s,
  },
  "ftw.3": {
    steps: makeFolder("top") + makeFolder("top/middle") + writeFile("top/middle/file", "x") + run("top", "d"),
    matches: /^f +2 +2 +top\/middle\/file +11 file\ndp +1 .* 4 middle\ndp +0 .* 0 top\n\[exit 0\]\n$/,
  },
  "scandir.3": { steps: file + makeFolder("a folder") + run() },
  "getline.3": { steps: file + run("file") },
  "fread.3": {
    steps: makeFolder("/bin") + writeFile("/bin/sh", "ABCDE") + run(),
    matches: lines("ELF magic: 0x41424344", "Class: 0x45", "[exit 0]"),
    wakefdOnly: "the session writes /bin/sh",
  },
  "EXIT_SUCCESS.3const": { steps: run("missing") + file + run("file") },
  "getdate.3": {
    steps:
      writeFile("formats", "%Y-%m-%d %H:%M:%S") +
      setVariable("DATEMSK", "formats") +
      run("2009-12-28 06:03:36", "nonsense"),
    // musl leaves out the day of the week and of the year.
    matches:
      /sec += 36\n.*min += 3\n.*hour += 6\n.*mday += 28\n.*mon += 11\n.*year += 109\n.*getdate_err = 7\n\[exit 0\]\n$/s,
  },
  "MAX.3": compared("3", "-4"),
  "_Generic.3": like(/^imaxabs\(-42\) == 42(\n&\w+ +== 0x\w+){3}/),
  "atexit.3": compared(),
  "bsearch.3": compared("may", "never"),
  "bswap.3": compared("0x0123456789abcdef"),
  "cacos.3": compared("0.5", "2"),
  "cacosh.3": compared("0.5", "2"),
  "catan.3": compared("0.5", "2"),
  "catanh.3": compared("0.5", "2"),
  "circleq.3": compared(),
  "duplocale.3": compared("abc"),
  "endian.3": compared(),
  "fmemopen.3": compared("1 23 43"),
  // musl puts one space before the tag, and glibc two.
  "fmtmsg.3": like(/^util-linux:mount: ERROR: unknown mount option\nTO FIX: See mount\(8\)\. +util-linux:mount:017/),
  "fopencookie.3": compared("hello world"),
  "frexp.3": compared("2560"),
  "get_nprocs.3": like(/^This system has [1-9]\d* processors configured and [1-9]\d* processors available\./),
  "get_phys_pages.3": like(/^This system has [1-9]\d* pages of physical memory and [1-9]\d* pages of .*/),
  "getgrent_r.3": like(/^root \(0\):(.*\n)+nogroup \(65534\):(.*\n)*.*/),
  "getgrouplist.3": compared("nobody", "3"),
  "getopt.3/getopt": compared("-n", "name", "-t", "5"),
  "getopt.3/getopt_long": compared("--add", "1", "operand", "-c", "two", "-012", "--verb", "--file=x"),
  "getpwent_r.3": like(/^root \(0\)\tHOME (.*\n)+nobody \(65534\)(.*\n)*.*/),
  "getpwnam.3": { steps: run("no-such-user") + run("root") },
  // For an unknown token, musl gives no value to print.
  "getsubopt.3": { steps: run("-o", "ro,rw") + run("-o", "name") + run("-o", "rw,name=x") },
  "hsearch.3": compared(),
  "insque.3": compared("-c", "a", "b", "c"),
  "list.3": compared(),
  "mbstowcs.3": compared("C.UTF-8", "Grüße!"),
  "newlocale.3": like(/^123456\.789\n\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d 2\d{3}/, "C", "C"),
  "nl_langinfo.3": { steps: setVariable("LC_ALL", "C.UTF-8") + run() },
  "offsetof.3": compared(),
  "qsort.3": compared("pear", "apple", "fig"),
  "rand.3": like(/^\d+\n\d+\n\d+/, "1", "3"),
  "slist.3": compared(),
  "stailq.3": compared(),
  "static_assert.3": compared(),
  "stpncpy.3": compared(),
  "strcmp.3": {
    steps: run("ABC", "ABC") + run("ABC", "AB") + run("ABA", "ABZ"),
    matches: /are equal\n.*is greater than.*is less than.*\[exit 0\]\n$/s,
  },
  "strcpy.3": compared(),
  "strftime.3": compared("%C%% %t"),
  "strncat.3": compared(),
  "strptime.3": compared(),
  "strsep.3": compared("a/bbb///cc;xxx:yyy:", ":;", "/"),
  "strtok.3": compared("a/bbb///cc;xxx:yyy:", ":;", "/"),
  "strtol.3": { steps: run("123abc", "55") + run("123abc") + run("-0x7f") },
  "strverscmp.3": compared("jan1", "jan10"),
  "tailq.3": compared(),
  "tsearch.3": like(/^( +\d+\n){5,11} +\d+/),
};
