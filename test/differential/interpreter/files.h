/* Files, in a folder that each script finds empty. A script names a path by its index, and none leads outside. */
#pragma once
#include "descriptors.h"
#include <dirent.h>
#include <ftw.h>
#include <sys/sendfile.h>

#define FOLDER "script"

static const char *const paths[] = {"a", "b", "c", "a/a", "a/b", "b/a", "a/a/a", "a/", "b/", "a/.", "a//b", "./c", ""};

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) { return remove(path); }

/* Only a script that uses a path pays for the folder. */
static const char *path_at(int64_t index) {
    static int is_inside;
    if (!is_inside) mkdir(FOLDER, 0777);
    if (!is_inside && chdir(FOLDER) < 0) abort();
    is_inside = 1;
    return paths[index];
}

static void remove_folder(void) { nftw(FOLDER, remove_entry, 8, FTW_DEPTH | FTW_PHYS); }

/* A folder is closed at once: its size and its offsets belong to the file system. */
CALL(open) {
    struct stat status;
    int fd = open(path_at(arg[1]), arg[2] | O_NONBLOCK, 0755);
    if (fd < 0 || fstat(fd, &status) < 0 || !S_ISDIR(status.st_mode)) return place_one(fd, arg[0]);
    note(" folder");
    return close(fd);
}

CALL(mkdir) { return mkdir(path_at(arg[0]), 0755); }
CALL(mkfifo) { return mkfifo(path_at(arg[0]), 0644); }
CALL(rmdir) { return rmdir(path_at(arg[0])); }
CALL(unlink) { return unlink(path_at(arg[0])); }
CALL(link) { return link(path_at(arg[0]), path_at(arg[1])); }
CALL(symlink) { return symlink(path_at(arg[0]), path_at(arg[1])); }
CALL(rename) { return renameat2(AT_FDCWD, path_at(arg[0]), AT_FDCWD, path_at(arg[1]), arg[2]); }
CALL(readlink) { return readlink(path_at(arg[0]), (char *)received, arg[1]); }
CALL(truncate) { return truncate(path_at(arg[0]), arg[1]); }

CALL(stat) {
    struct stat status;
    if (fstatat(AT_FDCWD, path_at(arg[0]), &status, arg[1]) < 0) return -1;
    note(" mode=%o", status.st_mode);
    if (!S_ISDIR(status.st_mode)) note(" size=%d links=%d", (int)status.st_size, (int)status.st_nlink);
    return 0;
}

CALL(list) {
    struct dirent **entries;
    int count = scandir(path_at(arg[0]), &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) note(" %s:%d", entries[i]->d_name, entries[i]->d_type);
    return count;
}

CALL(ftruncate) { return ftruncate(arg[0], arg[1]); }
CALL(fallocate) { return fallocate(arg[0], arg[1], arg[2], arg[3]); }
CALL(pread) { return note_received(pread(arg[0], received, arg[1], arg[2])); }
CALL(pwrite) { return pwrite(arg[0], pattern, arg[1], arg[2]); }

/*
 * Only from one file to another. Linux would put the file's own pages in a pipe or a socket, where they change with
 * the file and take room by the page.
 */
CALL(sendfile) {
    struct stat to, from;
    off_t offset = arg[2];
    int are_open = fstat(arg[0], &to) == 0 && fstat(arg[1], &from) == 0;
    if (are_open && (!S_ISREG(to.st_mode) || !S_ISREG(from.st_mode) || to.st_ino == from.st_ino)) return skip();
    long sent = sendfile(arg[0], arg[1], arg[4] ? &offset : NULL, arg[3]);
    note(" offset=%d", (int)offset);
    return sent;
}
