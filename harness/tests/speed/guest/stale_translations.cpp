// SPDX-License-Identifier: GPL-2.0-or-later
//
// Runs in the guest: each trial changes code or a mapping that the emulator has cached, and checks
// that the change is seen. It prints "NAME ok" for each trial that it is given, or what went wrong.
#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csetjmp>
#include <csignal>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <map>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace {

constexpr std::size_t page = 4096;
constexpr std::size_t huge_page = 2 << 20;
constexpr int read_write = PROT_READ | PROT_WRITE;
constexpr std::uint32_t return_instruction = 0xd65f03c0;
using Word = volatile std::uint32_t;

void expect(bool holds, const char* what) {
    if (!holds) {
        throw std::runtime_error(what);
    }
}

Word* map(std::size_t size, int protection, const Word* where = nullptr) {
    void* const memory =
        mmap(const_cast<std::uint32_t*>(where), size, protection,
             MAP_PRIVATE | MAP_ANONYMOUS | (where != nullptr ? MAP_FIXED : 0), -1, 0);
    expect(memory != MAP_FAILED, "mmap failed");
    return static_cast<Word*>(memory);
}

void* plain(const Word* memory) {
    return const_cast<std::uint32_t*>(memory);
}

void protect(const Word* memory, int protection) {
    expect(mprotect(plain(memory), page, protection) == 0, "mprotect failed");
}

void move_to_core(unsigned core) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    CPU_SET(core % std::thread::hardware_concurrency(), &cores);
    expect(sched_setaffinity(0, sizeof cores, &cores) == 0, "cannot move to a core");
}

/// The instruction MOV W0, #answer.
std::uint32_t answer_with(std::uint32_t answer) {
    return 0x52800000 | answer << 5;
}

void publish(const Word* code, std::size_t words) {
    __builtin___clear_cache(static_cast<char*>(plain(code)),
                            static_cast<char*>(plain(code + words)));
}

void write_function(Word* code, std::uint32_t answer) {
    code[0] = answer_with(answer);
    code[1] = return_instruction;
    publish(code, 2);
}

std::uint32_t call(const Word* code) {
    return reinterpret_cast<std::uint32_t (*)()>(plain(code))();
}

template <typename Action>
bool faults(Action action) {
    static sigjmp_buf recovery;
    std::signal(SIGSEGV, [](int) { siglongjmp(recovery, 1); });
    const bool faulted = sigsetjmp(recovery, 1) != 0;
    if (!faulted) {
        action();
    }
    std::signal(SIGSEGV, SIG_DFL);
    return faulted;
}

/// The page is written as data before it is code, and holds data beside its code afterwards.
void rewritten_code() {
    Word* const code = map(page, read_write | PROT_EXEC);
    code[0] = 0x14000010; // B to word 16, a jump that gets linked
    for (std::uint32_t turn = 0; turn < 600; ++turn) {
        write_function(code + 16, turn);
        for (std::uint32_t again = 0; again < turn; ++again) {
            code[512] = again;
        }
        expect(call(code) == turn, "old code ran");
        expect(call(code) == turn, "old code ran by a linked jump");
    }
}

void code_that_rewrites_itself() {
    Word* const code = map(page, read_write | PROT_EXEC);
    // STR W1, [X0]; DC CVAU, X0; DSB ISH; IC IVAU, X0; DSB ISH; ISB
    const std::vector<std::uint32_t> patcher{0xb9000001, 0xd50b7b20, 0xd5033b9f,
                                             0xd50b7520, 0xd5033b9f, 0xd5033fdf};
    std::copy(patcher.begin(), patcher.end(), code);
    write_function(code + patcher.size(), 0);
    publish(code, patcher.size());
    const auto patch_and_run =
        reinterpret_cast<std::uint32_t (*)(Word*, std::uint32_t)>(plain(code));
    for (std::uint32_t turn = 1; turn < 100; ++turn) {
        expect(patch_and_run(code + patcher.size(), answer_with(turn)) == turn, "old code ran");
    }
}

/// One core could write to the page before another made code of it.
void code_written_by_another_core() {
    Word* const code = map(page, read_write | PROT_EXEC);
    for (std::uint32_t turn = 0; turn < 50; ++turn) {
        move_to_core(turn % 2);
        write_function(code, turn);
        move_to_core(2 + turn % 3);
        expect(call(code) == turn, "old code ran");
    }
}

void address_reused_for_other_code() {
    Word* const code = map(page, read_write);
    for (std::uint32_t turn = 0; turn < 100; ++turn) {
        write_function(map(page, read_write, code), turn);
        protect(code, PROT_READ | PROT_EXEC);
        expect(call(code) == turn, "old code ran");
    }
}

void code_replaced_by_the_disk() {
    Word* const source = map(page, read_write);
    Word* const code = map(page, read_write | PROT_EXEC);
    const int file = open("/data/code", O_RDWR | O_CREAT | O_DIRECT, 0600);
    for (std::uint32_t turn = 0; turn < 10; ++turn) {
        write_function(source, turn);
        expect(pwrite(file, plain(source), page, 0) == page &&
                   pread(file, plain(code), page, 0) == page,
               "direct I/O failed");
        publish(code, 2);
        expect(call(code) == turn, "old code ran");
    }
}

void protection() {
    Word* const memory = map(page, read_write | PROT_EXEC);
    for (std::uint32_t turn = 0; turn < 16; ++turn) {
        move_to_core(turn);
        protect(memory, read_write | PROT_EXEC);
        write_function(memory, turn);
        expect(call(memory) == turn, "old code ran");
        protect(memory, read_write);
        expect(faults([&] { call(memory); }), "data ran as code");
        memory[0] = 1;
        protect(memory, PROT_READ);
        expect(faults([&] { memory[0] = 2; }) && memory[0] == 1, "a read-only page was written");
        protect(memory, PROT_NONE);
        expect(faults([&] { return memory[0]; }), "a forbidden page was read");
    }
}

/// The other thread never enters the kernel, so only a broadcast TLBI can reach it.
void remapping_under_a_running_core() {
    Word* const memory = map(page, read_write);
    std::atomic<std::uint32_t> asked = 0;
    std::atomic<std::uint32_t> seen = 0;
    const std::jthread reader([&](const std::stop_token& stop) {
        move_to_core(1);
        while (!stop.stop_requested()) {
            if (asked != 0) {
                const auto value = memory[0];
                asked = 0;
                seen = value;
            }
        }
    });
    move_to_core(0);
    for (std::uint32_t turn = 1; turn < 50; ++turn) {
        Word* const fresh = map(page, read_write);
        fresh[0] = turn;
        mremap(plain(fresh), page, page, MREMAP_MAYMOVE | MREMAP_FIXED, plain(memory));
        seen = 0;
        asked = 1;
        while (seen == 0) {
        }
        expect(seen == turn, "the other core read the old page");
    }
}

/// Each child has other code and data at the same addresses as its parent, on the same core.
void address_spaces(std::uint32_t children) {
    Word* const code = map(page, read_write | PROT_EXEC);
    Word* const data = map(page, read_write);
    write_function(code, 0);
    for (std::uint32_t turn = 1; turn <= children; ++turn) {
        if (turn % 16 == 1) {
            move_to_core(turn / 16);
        }
        if (fork() == 0) {
            const bool inherited = call(code) == 0 && data[0] == 0;
            write_function(code, 1);
            data[0] = turn;
            sched_yield();
            _exit(inherited && call(code) == 1 && data[0] == turn ? 0 : 1);
        }
        int status = 1;
        wait(&status);
        expect(status == 0 && call(code) == 0 && data[0] == 0, "one process saw another's page");
    }
}

/// It comes back to cores that saw the mapping before it changed.
void migration() {
    Word* const memory = map(page, read_write);
    for (std::uint32_t turn = 0; turn < 64; ++turn) {
        move_to_core(turn);
        expect(memory[0] == turn, "a core read the old page");
        Word* const fresh = map(page, read_write);
        fresh[0] = turn + 1;
        mremap(plain(fresh), page, page, MREMAP_MAYMOVE | MREMAP_FIXED, plain(memory));
    }
}

bool has_huge_pages() {
    std::ifstream summary("/proc/self/smaps_rollup");
    std::string word;
    while (summary >> word && word != "AnonHugePages:") {
    }
    return summary >> word && word != "0";
}

void split_huge_page() {
    constexpr std::size_t words = page / sizeof(Word);
    const auto space = reinterpret_cast<std::uintptr_t>(map(2 * huge_page, read_write));
    auto* const huge = reinterpret_cast<Word*>((space + huge_page - 1) / huge_page * huge_page);
    madvise(plain(huge), huge_page, MADV_HUGEPAGE);
    for (std::uint32_t index = 0; index < huge_page / page; ++index) {
        huge[index * words] = index + 1;
    }
    expect(has_huge_pages(), "the kernel gave no huge page");
    move_to_core(5);
    expect(huge[300 * words] == 301 && huge[7 * words] == 8, "the huge page lost its data");
    move_to_core(6);
    madvise(plain(huge + 300 * words), page, MADV_DONTNEED);
    protect(huge + 7 * words, PROT_READ);
    expect(!has_huge_pages(), "the huge page was not split");
    for (const unsigned core : {5U, 6U, 0U}) {
        move_to_core(core);
        for (std::uint32_t index = 0; index < huge_page / page; ++index) {
            expect(huge[index * words] == (index == 300 ? 0 : index + 1), "a part is stale");
        }
        expect(faults([&] { huge[7 * words] = 0; }), "a read-only part was written");
    }
}

} // namespace

int main(int count, char** words) {
    const std::map<std::string, void (*)()> trials{
        {"rewritten-code", rewritten_code},
        {"self-rewriting-code", code_that_rewrites_itself},
        {"code-from-another-core", code_written_by_another_core},
        {"address-reused", address_reused_for_other_code},
        {"code-from-disk", code_replaced_by_the_disk},
        {"mprotect", protection},
        {"broadcast", remapping_under_a_running_core},
        {"address-spaces", [] { address_spaces(128); }},
        // Linux has 65,535 ASIDs to give out before it starts again.
        {"asid-roll-over", [] { address_spaces(70'000); }},
        {"migration", migration},
        {"huge-page", split_huge_page},
    };
    for (const std::string name : std::vector(words + 1, words + count)) {
        try {
            move_to_core(0);
            trials.at(name)();
            std::cout << name << " ok" << std::endl;
        } catch (const std::exception& error) {
            std::cout << name << ": " << error.what() << std::endl;
        }
    }
}
