#include "formats/bundle.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

enum { MIB = 1 << 20, SPARE_BYTES = 64 * MIB, CHUNK_BYTES = 64 << 10 };

static enum eeg_status write_failure(const struct bundle *bundle, int cause)
{
    bool full = cause == ENOSPC || cause == EDQUOT;
    return EEG_FAIL(bundle->err, EEG_IO, full ? "disk_full" : "io", "Cannot write the export: %s.",
                    strerror(cause > 0 ? cause : EIO));
}

static enum eeg_status zip_failure(const struct bundle *bundle)
{
    return write_failure(bundle, archive_errno(bundle->zip));
}

static enum eeg_status note_entry(struct bundle *bundle, const char *name, int64_t size)
{
    if (bundle->stop && *bundle->stop)
        return EEG_FAIL(bundle->err, EEG_IO, "stopped", "The export was stopped. Nothing is kept.");
    struct bundle_entry *entries =
        name ? arena_grow(bundle->arena, bundle->entries, bundle->count, sizeof *entries) : NULL;
    if (!entries) return EEG_FAIL_MEMORY(bundle->err);
    entries[bundle->count++] = (struct bundle_entry){name, size};
    bundle->entries = entries;
    bundle->size += size;
    return EEG_OK;
}

static enum eeg_status open_zip(struct bundle *bundle)
{
    if (bundle->zip) return EEG_OK;
    bundle->zip = archive_write_new();
    if (!bundle->zip) return EEG_FAIL_MEMORY(bundle->err);
    bool opened = archive_write_set_format_zip(bundle->zip) == ARCHIVE_OK &&
                  archive_write_set_bytes_per_block(bundle->zip, CHUNK_BYTES) == ARCHIVE_OK &&
                  archive_write_set_bytes_in_last_block(bundle->zip, 1) == ARCHIVE_OK &&
                  archive_write_open_fd(bundle->zip, bundle->fd) == ARCHIVE_OK;
    return opened ? EEG_OK : zip_failure(bundle);
}

/* Told the size, libarchive turns to ZIP64 where an entry or its offset needs it. */
static enum eeg_status begin_zip_entry(struct bundle *bundle, const char *name, int64_t size,
                                       bool compressed)
{
    EEG_TRY(open_zip(bundle));
    struct archive_entry *entry = archive_entry_new();
    if (!entry) return EEG_FAIL_MEMORY(bundle->err);
    archive_entry_set_pathname(entry, name);
    archive_entry_set_size(entry, size);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_mtime(entry, time(NULL), 0);
    int result = compressed ? archive_write_zip_set_compression_deflate(bundle->zip)
                            : archive_write_zip_set_compression_store(bundle->zip);
    if (result == ARCHIVE_OK) result = archive_write_header(bundle->zip, entry);
    archive_entry_free(entry);
    return result == ARCHIVE_OK ? EEG_OK : zip_failure(bundle);
}

static enum eeg_status write_zip(struct bundle *bundle, const char *bytes, size_t length)
{
    if (length == 0) return EEG_OK;
    return archive_write_data(bundle->zip, bytes, length) == (ssize_t)length ? EEG_OK
                                                                             : zip_failure(bundle);
}

/* A descriptor of its own for the entry of a BUNDLE_FILE or BUNDLE_FOLDER, or -1 with errno. */
static int open_entry(const struct bundle *bundle, const char *name)
{
    if (bundle->kind == BUNDLE_FILE) return fcntl(bundle->fd, F_DUPFD_CLOEXEC, 0);
    char folder[PATH_MAX];
    for (const char *slash = name; (slash = strchr(slash, '/')); slash++) {
        (void)snprintf(folder, sizeof folder, "%.*s", (int)(slash - name), name);
        if (mkdirat(bundle->fd, folder, 0777) != 0 && errno != EEXIST) return -1;
    }
    return openat(bundle->fd, name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

static enum eeg_status close_entry(const struct bundle *bundle, int fd, enum eeg_status status)
{
    return close(fd) != 0 && status == EEG_OK ? write_failure(bundle, errno) : status;
}

static enum eeg_status write_content(struct bundle *bundle, const char *name,
                                     const struct buffer *content)
{
    if (content->failed) return EEG_FAIL_MEMORY(bundle->err);
    EEG_TRY(note_entry(bundle, name, (int64_t)content->length));
    if (bundle->kind == BUNDLE_LIST) return EEG_OK;
    if (bundle->kind == BUNDLE_ZIP) {
        EEG_TRY(begin_zip_entry(bundle, name, (int64_t)content->length, true));
        return write_zip(bundle, content->bytes, content->length);
    }
    int fd = open_entry(bundle, name);
    if (fd < 0) return write_failure(bundle, errno);
    for (size_t done = 0; done < content->length;) {
        ssize_t written = write(fd, content->bytes + done, content->length - done);
        if (written > 0)
            done += (size_t)written;
        else if (errno != EINTR)
            return close_entry(bundle, fd, write_failure(bundle, errno));
    }
    return close_entry(bundle, fd, EEG_OK);
}

enum eeg_status bundle_add(struct bundle *bundle, const char *name, struct buffer *content)
{
    enum eeg_status status = write_content(bundle, name, content);
    buffer_free(content);
    return status;
}

static enum eeg_status check_room(const struct bundle *bundle, int64_t bytes)
{
    struct statvfs disk;
    /* Some network file systems give no figures. */
    if (fstatvfs(bundle->fd, &disk) != 0 || disk.f_blocks == 0) return EEG_OK;
    uint64_t free_bytes = (uint64_t)disk.f_bavail * disk.f_frsize;
    uint64_t needed = (uint64_t)bytes + SPARE_BYTES;
    if (free_bytes >= needed) return EEG_OK;
    return EEG_FAIL(bundle->err, EEG_IO, "disk_full",
                    "The disk is too full for this export: the next recording needs %" PRIu64
                    " MiB, and %" PRIu64 " MiB are free.",
                    needed / MIB, free_bytes / MIB);
}

/* EDFlib must read a copy back before it goes out, so it is first written whole. It is stored as it
 * is: deflating samples is slow. */
static enum eeg_status zip_copy(struct bundle *bundle, const char *name,
                                const struct edf_copy *copy, struct edf_copied *copied)
{
    char chunk[CHUNK_BYTES];
    EEG_TRY(edf_copy_to_fd(copy, bundle->scratch_fd, copied, bundle->err));
    EEG_TRY(begin_zip_entry(bundle, name, copied->size, false));
    for (int64_t done = 0; done < copied->size;) {
        ssize_t length = pread(bundle->scratch_fd, chunk, sizeof chunk, done);
        if (length < 0 && errno == EINTR) continue;
        if (length <= 0) return write_failure(bundle, length < 0 ? errno : EIO);
        EEG_TRY(write_zip(bundle, chunk, (size_t)length));
        done += length;
    }
    return ftruncate(bundle->scratch_fd, 0) == 0 ? EEG_OK : write_failure(bundle, errno);
}

enum eeg_status bundle_add_copy(struct bundle *bundle, const char *name,
                                const struct edf_copy *copy, struct edf_copied *copied)
{
    EEG_TRY(note_entry(bundle, name, copied->size));
    if (bundle->kind == BUNDLE_LIST) return EEG_OK;
    EEG_TRY(check_room(bundle, copied->size * (bundle->kind == BUNDLE_ZIP ? 2 : 1)));
    if (bundle->kind == BUNDLE_ZIP) return zip_copy(bundle, name, copy, copied);
    int fd = open_entry(bundle, name);
    if (fd < 0) return write_failure(bundle, errno);
    return close_entry(bundle, fd, edf_copy_to_fd(copy, fd, copied, bundle->err));
}

enum eeg_status bundle_end(struct bundle *bundle, enum eeg_status status)
{
    if (!bundle->zip) return status;
    /* Closed after a failure too: that is where libarchive frees its buffers. */
    if (archive_write_close(bundle->zip) != ARCHIVE_OK && status == EEG_OK)
        status = zip_failure(bundle);
    archive_write_free(bundle->zip);
    bundle->zip = NULL;
    return status;
}
