#!/bin/sh
# Prints the C source that compiles the named files into the program (see base/embedded.h).
set -eu

echo '#include "base/embedded.h"'
n=0
for file in "$@"; do
    printf '__asm__(".pushsection .rodata\\nfile_%d: .incbin \\"%s\\"\\n.byte 0\\n.popsection");\n' \
        "$n" "$file"
    printf 'extern const char file_%d[] __attribute__((visibility("hidden")));\n' "$n"
    n=$((n + 1))
done
echo 'const struct embedded_file embedded_files[] = {'
n=0
for file in "$@"; do
    printf '    {"%s", file_%d, %d},\n' "$file" "$n" "$(wc -c <"$file")"
    n=$((n + 1))
done
echo '    {0},'
echo '};'
