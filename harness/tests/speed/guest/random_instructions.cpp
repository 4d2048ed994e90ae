// SPDX-License-Identifier: GPL-2.0-or-later
//
// Runs in the guest: short random sequences of instructions from random registers. For each class
// of instruction it prints a digest of all that they did, and how many ran to their end.
//
//     random-instructions CASES_PER_CLASS
//
// Every case ends in a signal. Its handler sees all the registers, and sets them for the next case.
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <span>

namespace {

struct InstructionClass {
    const char* name;
    std::uint32_t fixed_bits;
    std::uint32_t value;
};

// From the Arm Architecture Reference Manual, "A64 instruction set encoding".
constexpr auto classes = std::to_array<InstructionClass>({
    {"adr", 0x1f000000, 0x10000000},
    {"add-immediate", 0x1f800000, 0x11000000},
    {"logical-immediate", 0x1f800000, 0x12000000},
    {"move-wide", 0x1f800000, 0x12800000},
    {"bitfield-32", 0x9fe08000, 0x13000000},
    {"bitfield-64", 0x9fc00000, 0x93400000},
    {"extract-32", 0xffe08000, 0x13800000},
    {"extract-64", 0xffe00000, 0x93c00000},
    {"logical", 0x1f000000, 0x0a000000},
    {"logical-unshifted", 0x1f00fc00, 0x0a000000},
    {"add-shifted", 0x1f200000, 0x0b000000},
    {"add-barely-shifted", 0x1fa0f000, 0x0b000000},
    {"add-extended", 0x1fe00000, 0x0b200000},
    {"add-with-carry", 0x1fe0fc00, 0x1a000000},
    {"conditional-compare", 0x3fe00410, 0x3a400000},
    {"conditional-select", 0x3fe00800, 0x1a800000},
    {"two-sources", 0x7fe0c000, 0x1ac00000},
    {"divide", 0x7fe0f800, 0x1ac00800},
    {"one-source", 0x7fffe000, 0x5ac00000},
    {"multiply", 0x7f000000, 0x1b000000},
    {"multiply-high", 0xff60fc00, 0x9b407c00},
    {"branch", 0x7c000000, 0x14000000},
    {"branch-on-condition", 0xff000010, 0x54000000},
    {"branch-on-register", 0x7c000000, 0x34000000},
    {"branch-to-register", 0xff9ffc1f, 0xd61f0000},
    {"hint-and-barrier", 0xffffe01f, 0xd503201f},
    {"cache", 0xfffff0e0, 0xd50b7020},
    {"unsigned-offset", 0x3b3f0000, 0x39000000},
    {"small-offset", 0x3b200000, 0x38000000},
    {"register-offset", 0x3b200c00, 0x38200800},
    {"pair", 0x3a000000, 0x28000000},
    {"literal", 0x3bfff000, 0x18000000},
    {"consecutive-vectors", 0xbfa02000, 0x0c802000},
    {"ordered", 0x3fbffc00, 0x089ffc00},
    {"compare-and-swap", 0x3fa07c00, 0x08a07c00},
    {"atomic", 0x3f200c00, 0x38200000},
    {"vector-immediate", 0x9ff80c00, 0x0f000400},
    {"vector-copy", 0x9fe08400, 0x0e000400},
    {"vector-three-same", 0x9f200400, 0x0e200400},
    {"vector-bitwise", 0x9f20fc00, 0x0e201c00},
    {"vector-pairwise", 0x9f20e400, 0x0e20a400},
    {"vector-compare-zero", 0x9f3fcc00, 0x0e208800},
    {"vector-narrow", 0xbfe0fc00, 0x0f008400},
    {"vector-extract", 0xbfe08400, 0x2e000000},
    {"float-move", 0x7fbefc00, 0x1e260000},
    {"float-one-source", 0xffbe7c00, 0x1e204000},
});

constexpr std::size_t page = 4096;
constexpr std::uintptr_t code_address = 0x20'0000'0000;
/// Two writable pages, then one that is read-only, and nothing on either side.
constexpr std::uintptr_t data_address = 0x30'0000'0000;
/// Three instructions, and breakpoints for a branch to land on.
using Case = std::array<std::uint32_t, 8>;
constexpr std::size_t cases_per_page = page / sizeof(Case);
constexpr std::uint32_t breakpoint = 0xd4200000;

/// Linux's struct sigcontext for arm64, with its first record.
struct Registers {
    std::uint64_t fault_address;
    std::array<std::uint64_t, 31> general;
    std::uint64_t sp;
    std::uint64_t pc;
    std::uint64_t pstate;
    alignas(16) std::array<std::uint32_t, 4> record_header;
    std::array<std::uint64_t, 64> vector_halves;
};

class Trial {
public:
    explicit Trial(std::size_t cases_per_class) : cases_per_class_(cases_per_class) {
        const int file = memfd_create("code", 0);
        if (ftruncate(file, page) != 0) {
            std::abort();
        }
        code_ = static_cast<Case*>(mmap(nullptr, page, PROT_WRITE, MAP_SHARED, file, 0));
        map_at(code_address, page, PROT_READ | PROT_EXEC, MAP_SHARED, file);
        data_ = {map_at(data_address, 3 * page, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1),
                 3 * page / sizeof(std::uint64_t)};
        for (auto& word : data_) {
            word = value();
        }
        mprotect(&data_[data_.size() / 3 * 2], page, PROT_READ);
    }

    void on_signal(const siginfo_t& signal, Registers& state) {
        if (signal.si_signo != SIGUSR1) {
            completed_ += signal.si_signo == SIGTRAP ? 1 : 0;
            mix(std::array{static_cast<std::uint64_t>(signal.si_signo),
                           reinterpret_cast<std::uint64_t>(signal.si_addr), state.sp, state.pc,
                           state.pstate});
            mix(state.general);
            mix(state.vector_halves);
            finish_case();
        }
        if (index_ % cases_per_page == 0) {
            write_page_of_cases();
        }
        set_registers(state);
    }

private:
    static std::uint64_t* map_at(std::uintptr_t address, std::size_t size, int protection,
                                 int flags, int file) {
        return static_cast<std::uint64_t*>(
            mmap(reinterpret_cast<void*>(address), size, protection, flags | MAP_FIXED, file, 0));
    }

    void mix(std::span<const std::uint64_t> words) {
        for (const auto word : words) {
            digest_ = (digest_ ^ word ^ digest_ >> 29) * 0x9e3779b97f4a7c15;
        }
    }

    void finish_case() {
        if (++index_ % cases_per_page == 0) {
            mix(data_);
        }
        if (index_ < cases_per_class_) {
            return;
        }
        mix(data_);
        std::printf("%s %zu %016lx\n", classes.at(class_).name, completed_, digest_);
        index_ = completed_ = digest_ = 0;
        if (++class_ == classes.size()) {
            std::exit(0);
        }
    }

    /// Often an address, often near the edge of a page, and often at the edge of a type's range.
    std::uint64_t value() {
        const auto bits = random_();
        const auto near_zero = bits % 9 - 4;
        switch (bits >> 61) {
        case 0:
            return near_zero;
        case 1:
            return (std::uint64_t{1} << ((bits >> 8) % 8 * 8 + 7)) + near_zero % 2 - 1 +
                   (bits >> 16) % 2;
        case 2:
            return data_address + (bits >> 8) % 4 * page + near_zero * (1 + (bits >> 16) % 8);
        case 3:
        case 4:
            return data_address + (bits >> 8) % (2 * page) / 16 * 16;
        case 5:
            return (data_address + (bits >> 8) % (2 * page)) | (bits >> 24) % 2 << 57; // tagged
        default:
            return random_();
        }
    }

    void set_registers(Registers& state) {
        state.pc = code_address + index_ % cases_per_page * sizeof(Case);
        for (auto& reg : state.general) {
            reg = value();
        }
        state.general.at(random_() % 31) = state.pc + sizeof(Case) - 4;
        state.sp = value();
        state.pstate = random_() & 0xf0000000;
        // Few kinds of byte, so that comparisons come out both ways.
        for (auto& reg : state.vector_halves) {
            reg = random_() & (random_() % 2 == 0 ? 0x8001'0000'8100'0081 : ~std::uint64_t{0});
        }
    }

    std::uint32_t instruction_of(const InstructionClass& kind) {
        auto free_bits = static_cast<std::uint32_t>(random_());
        // These meet each other often, and are of each kind that the translator tells apart.
        constexpr std::array<std::uint32_t, 4> favourites{0, 1, 9, 31};
        for (const int field : {0, 5, 10, 16}) {
            if (random_() % 3 == 0) {
                free_bits = (free_bits & ~(31U << field)) | favourites.at(random_() % 4) << field;
            }
        }
        const auto word = (free_bits & ~kind.fixed_bits) | kind.value;
        return random_() % 8 == 0 ? word ^ 1U << random_() % 32 : word;
    }

    /// Keeps a case from looping, from calling the kernel and from setting a system register.
    std::uint32_t tamed(std::uint32_t word, bool is_first) {
        const auto forward = static_cast<std::uint32_t>(1 + random_() % 4);
        const bool to_register = (word & 0xfe000000) == 0xd6000000;
        if ((word & 0x7c000000) == 0x14000000) {
            return (word & 0xfc000000) | forward;
        }
        if ((word & 0x7e000000) == 0x36000000) {
            return (word & 0xfff8001f) | forward << 5;
        }
        if ((word & 0x7e000000) == 0x34000000 || (word & 0xfe000000) == 0x54000000) {
            return (word & 0xff00001f) | forward << 5;
        }
        if (word >> 24 == 0xd4 || (word & 0xffd00000) == 0xd5100000 || (to_register && !is_first)) {
            return breakpoint;
        }
        return word;
    }

    /// The class under test is first or second. The others are often of classes that use flags.
    void write_page_of_cases() {
        constexpr std::array<std::size_t, 6> companions{1, 11, 14, 15, 22, 13};
        for (auto& words : std::span(code_, cases_per_page)) {
            const auto tested = random_() % 2;
            words.fill(breakpoint);
            for (std::size_t place = 0; place < 3; ++place) {
                const auto kind = place == tested ? class_ : companions.at(random_() % 6);
                words.at(place) = tamed(instruction_of(classes.at(kind)), place == 0);
            }
        }
        auto* const first = reinterpret_cast<char*>(code_address);
        __builtin___clear_cache(first, first + page);
    }

    std::size_t cases_per_class_;
    std::mt19937_64 random_;
    Case* code_;
    std::span<std::uint64_t> data_;
    std::size_t class_ = 0;
    std::size_t index_ = 0;
    std::size_t completed_ = 0;
    std::uint64_t digest_ = 0;
};

Trial* trial = nullptr;

} // namespace

int main(int count, char** words) {
    if (count != 2) {
        return 2;
    }
    trial = new Trial(std::strtoul(words[1], nullptr, 10));
    static std::array<char, 1 << 17> stack;
    const stack_t handlers_stack{.ss_sp = stack.data(), .ss_flags = 0, .ss_size = stack.size()};
    sigaltstack(&handlers_stack, nullptr);
    struct sigaction action {};
    action.sa_flags = SA_SIGINFO | SA_ONSTACK;
    action.sa_sigaction = [](int, siginfo_t* signal, void* context) {
        auto& state = static_cast<ucontext_t*>(context)->uc_mcontext;
        trial->on_signal(*signal, reinterpret_cast<Registers&>(state));
    };
    for (const int signal : {SIGUSR1, SIGTRAP, SIGILL, SIGSEGV, SIGBUS}) {
        sigaction(signal, &action, nullptr);
    }
    return std::raise(SIGUSR1);
}
