/* Path resolution, directories, links and attributes. */
#include "scratch.h"
#include <dirent.h>
#include <limits.h>

static int cwd_ends_with(const char *suffix) {
    char path[PATH_MAX];
    return getcwd(path, sizeof path) && strcmp(path + strlen(path) - strlen(suffix), suffix) == 0;
}

FILE_CASE(open_errors) {
    char long_name[PATH_MAX + 1] = {0};
    int file = file_with("file", "");
    CHECK_ERRNO(open("missing", O_RDONLY), ENOENT);
    CHECK_ERRNO(open("", O_RDONLY), ENOENT);
    CHECK_ERRNO(open("missing/../file", O_RDONLY), ENOENT);
    CHECK_ERRNO(open("file/", O_RDONLY), ENOTDIR);
    CHECK_ERRNO(open("file/..", O_RDONLY), ENOTDIR);
    CHECK_ERRNO(open("file", O_RDONLY | O_DIRECTORY), ENOTDIR);
    CHECK_ERRNO(open("file", O_WRONLY | O_CREAT | O_EXCL, 0644), EEXIST);
    CHECK_ERRNO(open("new/", O_WRONLY | O_CREAT, 0644), EISDIR);
    CHECK_ERRNO(open(".", O_WRONLY), EISDIR);
    CHECK_ERRNO(read(open(".", O_RDONLY), long_name, 1), EISDIR);
    CHECK_ERRNO(openat(file, "a", O_RDONLY), ENOTDIR);
    CHECK_ERRNO(openat(99, "a", O_RDONLY), EBADF);
    CHECK_OK(openat(99, "/", O_RDONLY));
    CHECK_ERRNO(open(memset(long_name, 'n', 256), O_RDONLY), ENAMETOOLONG);
    CHECK_ERRNO(open(memset(long_name, '/', PATH_MAX), O_RDONLY), ENAMETOOLONG);
}

FILE_CASE(symbolic_links) {
    char target[8] = {0};
    CHECK_OK(mkdir("a", 0755));
    CHECK_OK(mkdir("a/b", 0755));
    close(file_with("a/file", "text"));
    CHECK_OK(symlink("a/b", "link"));
    CHECK_HOLDS(open("link/../file", O_RDONLY), "text");
    CHECK(S_ISLNK(status_at("link").st_mode) && S_ISDIR(status_at("link/").st_mode));
    CHECK_EQ(status_at("link").st_size, 3);
    CHECK_EQ(readlink("link", target, 2), 2);
    CHECK(strcmp(target, "a/") == 0);
    CHECK_ERRNO(readlink("a", target, 2), EINVAL);
    CHECK_ERRNO(open("link", O_RDONLY | O_NOFOLLOW), ELOOP);
    CHECK_ERRNO(rmdir("link/"), ENOTDIR);
    CHECK_OK(symlink("loop", "loop"));
    CHECK_ERRNO(open("loop", O_RDONLY), ELOOP);
    CHECK_OK(symlink("made", "dangling"));
    CHECK_ERRNO(open("dangling", O_WRONLY | O_CREAT | O_EXCL, 0644), EEXIST);
    CHECK_OK(open("dangling", O_WRONLY | O_CREAT, 0644));
    CHECK(S_ISREG(status_at("made").st_mode));
}

FILE_CASE(hard_links) {
    close(file_with("a", "text"));
    close(file_with("other", "other"));
    CHECK_OK(link("a", "b"));
    CHECK_OK(link("a", "c"));
    CHECK_EQ(status_at("a").st_ino, status_at("b").st_ino);
    CHECK(status_at("a").st_ino != status_at("other").st_ino);
    CHECK_EQ(status_at("a").st_nlink, 3);
    CHECK_ERRNO(link("a", "b"), EEXIST);
    CHECK_ERRNO(link(".", "d"), EPERM);
    CHECK_OK(rename("a", "b"));
    CHECK_OK(unlink("a"));
    CHECK_OK(rename("other", "b"));
    CHECK_EQ(status_at("c").st_nlink, 1);
    CHECK_HOLDS(open("c", O_RDONLY), "text");
    CHECK_HOLDS(open("b", O_RDONLY), "other");
}

FILE_CASE(removal_errors) {
    CHECK_OK(mkdir("d/", 0755));
    close(file_with("d/file", ""));
    CHECK_ERRNO(mkdir("d", 0755), EEXIST);
    CHECK_ERRNO(unlink("d"), EISDIR);
    CHECK_ERRNO(unlink("d/file/"), ENOTDIR);
    CHECK_ERRNO(rmdir("d"), ENOTEMPTY);
    CHECK_ERRNO(rmdir("d/file"), ENOTDIR);
    CHECK_ERRNO(rmdir("d/."), EINVAL);
    CHECK_ERRNO(unlinkat(AT_FDCWD, "d", 1), EINVAL);
    CHECK_OK(remove("d/file"));
    CHECK_OK(remove("d"));
    CHECK_ERRNO(access("d", F_OK), ENOENT);
}

FILE_CASE(rename_rules) {
    int replaced = file_with("b", "old");
    close(file_with("a", "new"));
    CHECK_OK(mkdir("d", 0755) | mkdir("d/e", 0755) | mkdir("empty", 0755));
    CHECK_ERRNO(renameat2(AT_FDCWD, "a", AT_FDCWD, "b", RENAME_NOREPLACE), EEXIST);
    CHECK_ERRNO(rename("a", "d"), EISDIR);
    CHECK_ERRNO(rename("a", "c/"), ENOTDIR);
    CHECK_ERRNO(rename("d", "a"), ENOTDIR);
    CHECK_ERRNO(rename("d", "d/e/f"), EINVAL);
    CHECK_ERRNO(rename("empty", "d"), ENOTEMPTY);
    CHECK_ERRNO(rename(".", "x"), EBUSY);
    CHECK_OK(rename("d", "empty"));
    CHECK_OK(access("empty/e", F_OK));
    CHECK_OK(rename("a", "b"));
    CHECK_HOLDS(replaced, "old");
    CHECK_HOLDS(open("b", O_RDONLY), "new");
}

FILE_CASE(a_held_directory_follows_a_rename_and_ends_with_removal) {
    char small[2];
    CHECK_OK(mkdir("old", 0755));
    int outer = open(".", O_RDONLY), held = open("old", O_RDONLY | O_DIRECTORY);
    CHECK_OK(fchdir(held));
    CHECK_OK(renameat(outer, "old", outer, "new"));
    CHECK(cwd_ends_with("/new"));
    CHECK(!getcwd(small, sizeof small) && errno == ERANGE);
    CHECK_OK(mkdirat(held, "inner", 0755));
    CHECK_OK(rmdir("../new/inner"));
    CHECK_OK(rmdir("../new"));
    CHECK(!cwd_ends_with("") && errno == ENOENT);
    CHECK_ERRNO(mkdirat(held, "inner", 0755), ENOENT);
    CHECK_OK(chdir("/../.."));
    CHECK_EQ(status_at(".").st_ino, status_at("/").st_ino);
}

FILE_CASE(a_child_inherits_a_copy_of_the_working_directory) {
    int status;
    CHECK_OK(mkdir("inner", 0755));
    CHECK_ERRNO(fchdir(file_with("file", "")), ENOTDIR);
    CHECK_ERRNO(chdir("file"), ENOTDIR);
    if (fork() == 0) _exit(chdir("inner") != 0);
    CHECK_OK(wait(&status));
    CHECK_EQ(status, 0);
    CHECK_OK(access("inner", X_OK));
}

FILE_CASE(a_listing_survives_removal_as_it_goes) {
    char name[32];
    int files = 0, directories = 0;
    for (int i = 0; i < 200; i++) {
        sprintf(name, "file-%d", i);
        close(file_with(name, ""));
    }
    DIR *listing = opendir(".");
    for (struct dirent *entry; (entry = readdir(listing));) {
        if (entry->d_type == DT_DIR) directories++;
        if (entry->d_type != DT_REG) continue;
        CHECK_EQ(entry->d_ino, status_at(entry->d_name).st_ino);
        CHECK_OK(unlink(entry->d_name));
        files++;
    }
    CHECK_EQ(files, 200);
    CHECK_EQ(directories, 2);
    rewinddir(listing);
    CHECK(readdir(listing) && readdir(listing) && !readdir(listing));
}

FILE_CASE(modes_and_umask) {
    umask(027);
    int fd = open("a", O_WRONLY | O_CREAT, 0666);
    CHECK_OK(mkdir("d", 0777));
    CHECK_EQ(status_of(fd).st_mode, S_IFREG | 0640);
    CHECK_EQ(status_at("d").st_mode, S_IFDIR | 0750);
    CHECK_EQ(status_of(fd).st_uid, geteuid());
    CHECK_ERRNO(access("a", X_OK), EACCES);
    CHECK_ERRNO(access("a", 8), EINVAL);
    CHECK_OK(fchmod(fd, 0700));
    CHECK_OK(access("a", R_OK | W_OK | X_OK));
    CHECK_OK(chmod("a", 0600));
    CHECK_OK(chown("a", geteuid(), -1));
    CHECK_EQ(status_of(fd).st_mode, S_IFREG | 0600);
}

FILE_CASE(exec_needs_an_executable_program) {
    char *args[] = {"a", NULL};
    close(file_with("a", "not a program"));
    CHECK_ERRNO(execv("missing", args), ENOENT);
    CHECK_ERRNO(execv("a/b", args), ENOTDIR);
    CHECK_ERRNO(execv(".", args), EACCES);
    CHECK_ERRNO(execv("a", args), EACCES);
    CHECK_OK(chmod("a", 0755));
    CHECK_ERRNO(execv("a", args), ENOEXEC);
}

FILE_CASE(timestamps) {
    int fd = file_with("a", "");
    struct timespec both[] = {{1000, 1}, {2000, 2}}, one[] = {{0, UTIME_OMIT}, {3000, 3}}, bad[] = {{0, -1}, {0, 0}};
    CHECK_OK(utimensat(AT_FDCWD, "a", both, 0));
    CHECK_OK(futimens(fd, one));
    struct stat status = status_at("a");
    CHECK(status.st_atim.tv_sec == 1000 && status.st_atim.tv_nsec == 1);
    CHECK(status.st_mtim.tv_sec == 3000 && status.st_mtim.tv_nsec == 3);
    CHECK_ERRNO(futimens(fd, bad), EINVAL);
    CHECK_EQ(write(fd, "x", 1), 1);
    CHECK_GE(status_of(fd).st_mtim.tv_sec, status.st_ctim.tv_sec - 1);
    CHECK_OK(futimens(fd, NULL));
    CHECK_GE(status_of(fd).st_atim.tv_sec, status.st_ctim.tv_sec - 1);
}

RUN_CASES
