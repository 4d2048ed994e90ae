// SPDX-License-Identifier: GPL-2.0-or-later
//
// Measures the memory that it is given, as by numactl --membind.
//
//     memory-probe chase KIB LOADS     prints the nanoseconds of one dependent load
//     memory-probe write KIB PASSES    prints the MB/s of streaming stores

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct line {
    struct line* next;
    char rest[56];
};

static double now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

// Sattolo's shuffle leaves one cycle through all the lines.
static void link_in_random_order(struct line* lines, size_t count) {
    for (size_t index = 0; index < count; ++index) {
        lines[index].next = &lines[index];
    }
    for (size_t index = count - 1; index > 0; --index) {
        struct line* other = &lines[(size_t)lrand48() % index];
        struct line* next = other->next;
        other->next = lines[index].next;
        lines[index].next = next;
    }
}

static struct line* follow(struct line* line, size_t loads) {
    while (loads-- > 0) {
        line = *(struct line* volatile*)&line->next;
    }
    return line;
}

static double chase_ns(struct line* lines, size_t count, size_t loads) {
    link_in_random_order(lines, count);
    struct line* warmed = follow(lines, count);
    const double start = now_ns();
    follow(warmed, loads);
    return (now_ns() - start) / (double)loads;
}

static double write_megabytes_per_second(struct line* lines, size_t count, size_t passes) {
    const size_t bytes = count * sizeof *lines;
    memset(lines, 1, bytes);
    const double start = now_ns();
    for (size_t pass = 0; pass < passes; ++pass) {
        memset(lines, 2, bytes);
        __asm__ volatile("" : : "r"(lines) : "memory");
    }
    return (double)(bytes * passes) * 1e3 / (now_ns() - start);
}

int main(int count, char** words) {
    const long kib = count == 4 ? atol(words[2]) : 0;
    const long times = count == 4 ? atol(words[3]) : 0;
    if (kib <= 0 || times <= 0 || (strcmp(words[1], "chase") && strcmp(words[1], "write"))) {
        fputs("usage: memory-probe chase KIB LOADS | write KIB PASSES\n", stderr);
        return 2;
    }
    const size_t line_count = (size_t)kib * 1024 / sizeof(struct line);
    struct line* lines = aligned_alloc(4096, (size_t)kib * 1024);
    if (lines == NULL) {
        perror("memory-probe");
        return 1;
    }
    printf("%.2f\n", strcmp(words[1], "chase") == 0
                         ? chase_ns(lines, line_count, (size_t)times)
                         : write_megabytes_per_second(lines, line_count, (size_t)times));
    return 0;
}
