/* The library's own file functions, and the prebuilt ones that reach the kernel through it. */
#include "../files/scratch.h"
#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <limits.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>

static char scratch[] = "/tmp/libc-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position) {
    return remove(path);
}

static void remove_scratch(void) {
    CHECK_OK(nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS));
    CHECK_ERRNO(access(scratch, F_OK), ENOENT);
}

static void enter_scratch(void) {
    CHECK(mkdtemp(scratch));
    CHECK_OK(chdir(scratch));
    atexit(remove_scratch);
}

static void put(const char *path, const char *mode, const char *text) {
    FILE *stream = fopen(path, mode);
    CHECK(stream);
    fputs(text, stream);
    CHECK_EQ(fclose(stream), 0);
}

static int has_line(FILE *stream, const char *expected) {
    char line[64];
    return stream && fgets(line, sizeof line, stream) && strcmp(line, expected) == 0;
}

CASE(fopen_modes_become_open_flags) {
    enter_scratch();
    CHECK(!fopen("file", "r") && errno == ENOENT);
    put("file", "w", "longer text");
    put("file", "w", "one");
    put("file", "a", " two");
    put("file", "r+", "O");
    CHECK(has_line(fopen("file", "r"), "One two"));
    CHECK(!fopen("file", "wx") && errno == EEXIST);
    CHECK_EQ(fcntl(fileno(fopen("file", "re")), F_GETFD), FD_CLOEXEC);
}

CASE(freopen_keeps_the_descriptor) {
    enter_scratch();
    put("file", "w", "text");
    CHECK(has_line(freopen("file", "r", stdin), "text"));
    CHECK_EQ(fileno(stdin), 0);
}

CASE(temporary_files) {
    enter_scratch();
    char name[] = "a-XXXXXX.txt", bad[] = "a-XXXXX";
    CHECK_EQ(fcntl(CHECK_OK(mkostemps(name, 4, O_CLOEXEC)), F_GETFD), FD_CLOEXEC);
    CHECK(!strstr(name, "XXXXXX") && strstr(name, ".txt"));
    CHECK_OK(access(name, R_OK | W_OK));
    CHECK_ERRNO(mkstemp(bad), EINVAL);
    FILE *stream = tmpfile();
    CHECK(stream);
    fputs("kept", stream);
    rewind(stream);
    CHECK(has_line(stream, "kept"));
}

static int is_visible(const struct dirent *entry) { return entry->d_name[0] != '.'; }

CASE(directories_are_listed_sorted_and_matched) {
    enter_scratch();
    put("f10", "w", "");
    put("f9", "w", "");
    CHECK_OK(mkdir("folder", 0777));
    struct dirent **entries;
    CHECK_EQ(scandir(".", &entries, is_visible, versionsort), 3);
    CHECK(strcmp(entries[0]->d_name, "f9") == 0 && strcmp(entries[2]->d_name, "folder") == 0);
    glob_t matches;
    CHECK_EQ(glob("f*", GLOB_MARK, NULL, &matches), 0);
    CHECK_EQ(matches.gl_pathc, 3);
    CHECK(strcmp(matches.gl_pathv[0], "f10") == 0 && strcmp(matches.gl_pathv[2], "folder/") == 0);

    DIR *stream = opendir(".");
    for (int pass = 0; pass < 2; pass++) {
        int count = 0;
        while (readdir(stream)) count++;
        CHECK_EQ(count, 5);
        rewinddir(stream);
    }
    CHECK_OK(closedir(stream));
    CHECK(!opendir("f9") && errno == ENOTDIR);
}

CASE(realpath_starts_at_the_working_directory) {
    enter_scratch();
    CHECK_OK(mkdir("folder", 0777));
    CHECK(strcmp(realpath("folder/.././/", NULL), getcwd(NULL, 0)) == 0);
    CHECK(!realpath("missing", NULL) && errno == ENOENT);
    CHECK(!getcwd(NULL, 2) && errno == ERANGE);
}

CASE(a_private_mapping_is_a_copy_of_the_file) {
    enter_scratch();
    put("file", "w", "mapped");
    int fd = CHECK_OK(syscall(SYS_openat, AT_FDCWD, "file", O_RDONLY));
    char *memory = mmap(NULL, 100, PROT_READ | PROT_WRITE, MAP_PRIVATE, fd, 0);
    CHECK(memory != MAP_FAILED && strcmp(memory, "mapped") == 0);
    memory[0] = 'M';
    CHECK_OK(munmap(memory, 100));
    CHECK(has_line(fdopen(fd, "r"), "mapped"));
}

CASE(path_calls_by_number) {
    enter_scratch();
    int folder = CHECK_OK(open(".", O_RDONLY));
    CHECK_OK(syscall(SYS_chdir, "/"));
    CHECK_OK(syscall(SYS_mknodat, folder, "fifo", S_IFIFO | 0600, 0));
    CHECK_OK(syscall(SYS_linkat, folder, "fifo", folder, "twin", 0));
    CHECK_OK(syscall(SYS_symlinkat, "nowhere", folder, "link"));
    CHECK_OK(syscall(SYS_utimensat, folder, "twin", ((struct timespec[]){{5, 0}, {7, 0}}), 0));
    CHECK_OK(syscall(SYS_faccessat2, folder, "link", F_OK, AT_SYMLINK_NOFOLLOW));
    CHECK_OK(syscall(SYS_fchownat, folder, "link", -1, -1, AT_SYMLINK_NOFOLLOW));
    CHECK_ERRNO(access("fifo", F_OK), ENOENT);
    CHECK_OK(syscall(SYS_fchdir, folder));
    struct stat status = status_at("fifo");
    CHECK(S_ISFIFO(status.st_mode) && status.st_nlink == 2 && status.st_mtime == 7);
}

CASE(calls_by_number_take_whole_offsets) {
    char text[4] = "";
    enter_scratch();
    int fd = CHECK_OK(open("file", O_RDWR | O_CREAT, 0600));
    CHECK_EQ(syscall(SYS_pwritev, fd, (&(struct iovec){"abcdef", 6}), 1, (off_t)2, 0), 6);
    CHECK_OK(syscall(SYS_ftruncate, fd, (off_t)6));
    CHECK_EQ(syscall(SYS_preadv, fd, (&(struct iovec){text, 3}), 1, (off_t)4, 0), 2);
    CHECK(strcmp(text, "cd") == 0);
    CHECK_EQ(syscall(SYS_lseek, fd, (off_t)-1, SEEK_END), 5);
    if (sizeof(long) == 4) CHECK_ERRNO(syscall(SYS_lseek, fd, (off_t)1 << 32, SEEK_SET), EOVERFLOW);
    CHECK_OK(syscall(SYS_fadvise64, fd, (off_t)0, (off_t)1, POSIX_FADV_RANDOM));
    CHECK_ERRNO(syscall(SYS_fadvise64, fd, (off_t)0, (off_t)1, 99), EINVAL);
    CHECK(syscall(SYS_fsync, fd) == 0 && syscall(SYS_fdatasync, fd) == 0);
}

CASE(chown_takes_the_set_id_bits_of_a_program) {
    enter_scratch();
    put("file", "w", "");
    CHECK_OK(chmod("file", 06755));
    CHECK_OK(chown("file", geteuid(), -1));
    CHECK_EQ(status_at("file").st_mode, S_IFREG | 0755);
    CHECK_OK(chmod("file", 06644));
    CHECK_OK(chown("file", -1, getegid()));
    CHECK_EQ(status_at("file").st_mode, S_IFREG | 02644);
}

CASE(a_set_group_directory_hands_down_its_group) {
    enter_scratch();
    gid_t group = geteuid() == 0 ? 1000 : getegid();
    CHECK_OK(chmod(".", 02700));
    CHECK_OK(chown(".", -1, group));
    CHECK_OK(mkdir("folder", 0700));
    CHECK_OK(symlink("file", "folder/link"));
    put("folder/file", "w", "");
    CHECK(status_at("folder").st_mode & S_ISGID);
    CHECK(!(status_at("folder/file").st_mode & S_ISGID));
    CHECK_EQ(status_at("folder/file").st_gid, group);
    CHECK_EQ(status_at("folder/link").st_gid, group);
}

CASE(get_current_dir_name_trusts_pwd_while_it_is_right) {
    enter_scratch();
    char link[PATH_MAX];
    sprintf(link, "%s/link", scratch);
    CHECK_OK(mkdir("folder", 0777));
    CHECK_OK(symlink("folder", link));
    CHECK_OK(setenv("PWD", link, 1));
    CHECK(strcmp(get_current_dir_name(), getcwd(NULL, 0)) == 0);
    CHECK_OK(chdir(link));
    CHECK(strcmp(get_current_dir_name(), link) == 0);
}

RUN_CASES
