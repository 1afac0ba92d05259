// hyperscan -c [-i] REGEX FILE: counts the lines of FILE that match, as `grep -c` does, on one core.

#include <fcntl.h>
#include <hs/hs.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

struct tally {
    const char *text;
    size_t size, counted_to, lines;
};

// Hyperscan reports every end of a match, in order, so those in a line that has been counted are passed over.
static int count_line(unsigned id, unsigned long long from, unsigned long long to, unsigned flags, void *context) {
    (void)id, (void)from, (void)flags;
    struct tally *tally = context;
    if (to > tally->counted_to) {
        const char *line_end = memchr(tally->text + to - 1, '\n', tally->size - to + 1);
        tally->counted_to = line_end ? (size_t)(line_end - tally->text) + 1 : tally->size;
        tally->lines++;
    }
    return 0;
}

static int fail(const char *cause) {
    fprintf(stderr, "%s\n", cause);
    return 2;
}

int main(int count, char **words) {
    if (count < 4) return printf("Hyperscan %s\n", hs_version()) < 0;
    unsigned flags = HS_FLAG_MULTILINE | (count > 4 ? HS_FLAG_CASELESS : 0);
    hs_database_t *database;
    hs_compile_error_t *error;
    hs_scratch_t *scratch = NULL;
    if (hs_compile(words[count - 2], flags, HS_MODE_BLOCK, NULL, &database, &error)) return fail(error->message);
    if (hs_alloc_scratch(database, &scratch)) return fail("no room for Hyperscan's scratch space");

    struct stat about;
    int file = open(words[count - 1], O_RDONLY);
    if (file < 0 || fstat(file, &about) || about.st_size >> 32) return fail("the file must be readable, and under 4 GiB");
    struct tally tally = {mmap(NULL, about.st_size, PROT_READ, MAP_PRIVATE, file, 0), about.st_size, 0, 0};
    if (tally.text == MAP_FAILED) return fail("the file cannot be mapped");
    if (hs_scan(database, tally.text, tally.size, 0, scratch, count_line, &tally)) return fail("the scan failed");
    printf("%zu\n", tally.lines);
    return 0;
}
