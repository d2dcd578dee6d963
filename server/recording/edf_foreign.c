#include "recording/edf_foreign.h"

#include <string.h>

#include "base/text.h"

static const char unpack[] = "Unpack it first.";
static const char convert[] = "Export the recording as EDF+ from the program that made it.";
static const char copy_again[] = "Copy the original again, without opening it in an editor.";

static const struct {
    const char *start, *what, *advice;
} kinds[] = {
    {"\x1F\x8B", "compressed with gzip", unpack},
    {"PK\3\4", "a ZIP archive or an Office document", unpack},
    {"BZh", "compressed with bzip2", unpack},
    {"\3757zXZ", "compressed with xz", unpack},
    {"\x28\xB5\x2F\xFD", "compressed with zstd", unpack},
    {"7z\xBC\xAF", "a 7-Zip archive", unpack},
    {"Rar!", "a RAR archive", unpack},
    {"GDF ", "a GDF file", convert},
    {"EEG-1", "a Nihon Kohden file", convert},
    {"EEG-2", "a Nihon Kohden file", convert},
    {"QI-403A", "a Nihon Kohden file", convert},
    {"DAE-2100", "a Nihon Kohden file", convert},
    {"* MICROMED", "a Micromed file", convert},
    {"Brain Vision", "a BrainVision file", convert},
    {"BrainVision", "a BrainVision file", convert},
    {"[FileInfo]", "a Persyst layout", convert},
    {"Version 3.0", "a Neuroscan file", convert},
    {"XDF:", "an XDF file", convert},
    {"MATLAB ", "a MATLAB or EEGLAB file", convert},
    {"\x89HDF", "an HDF5 file", convert},
    {"%PDF", "a PDF document", convert},
    {"version https://git-lfs", "a Git LFS pointer", "Fetch the file that it stands for."},
    {"/annex/objects/", "a git-annex pointer", "Fetch the file that it stands for."},
    {"\357\273\2770       ", "an EDF file that was saved as text", copy_again},
    {"\303\277BIOSEMI", "a BDF file that was saved as text", copy_again},
};

static bool holds_at(const unsigned char *bytes, size_t length, size_t at, const char *text)
{
    return length >= at + strlen(text) && memcmp(bytes + at, text, strlen(text)) == 0;
}

static enum eeg_status refuse(const char *what, const char *advice, struct eeg_error *err)
{
    return EEG_FAIL(err, EEG_INVALID, "not_edf", "This is not an EDF or BDF file: it is %s. %s",
                    what, advice);
}

enum eeg_status edf_refuse_foreign(const unsigned char *bytes, size_t length, struct eeg_error *err)
{
    if (length == 0) return EEG_FAIL(err, EEG_INVALID, "not_edf", "The file is empty, not EDF.");
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (holds_at(bytes, length, 0, kinds[i].start))
            return refuse(kinds[i].what, kinds[i].advice, err);
    if (holds_at(bytes, length, 128, "DICM")) return refuse("a DICOM file", convert, err);
    if (length >= 8 && memcmp(bytes, "\0\0\0\x64\0\0\0\x1F", 8) == 0)
        return refuse("a FIF file", convert, err);
    if (holds_at(bytes, length, 8, "Mac OS X"))
        return refuse("a note that macOS keeps beside a file",
                      "Use the file whose name does not start with '._'.", err);
    return EEG_FAIL(err, EEG_INVALID, "not_edf",
                    "This is not an EDF or BDF file: it starts with the version field of neither. "
                    "%s",
                    convert);
}
