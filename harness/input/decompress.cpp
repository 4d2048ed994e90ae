// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/input/decompress.hpp"

#include <new>

#include <bzlib.h>
#include <fmt/core.h>
#include <zlib.h>
#include <zstd.h>

#include "base/errors.hpp"

namespace handset::input {
namespace {

/// Drives a library through a file of any number of streams, one after the other.
class Decompressor : public ByteStream {
public:
    std::string_view read() final {
        while (find_input()) {
            const auto step = run(input_, output_);
            input_.remove_prefix(step.consumed);
            between_streams_ = step.ended;
            stopped_ = step.ended && only_first_;
            output_was_full_ = step.produced == output_.size() && !step.ended;
            if (step.produced > 0) {
                return {output_.data(), step.produced};
            }
        }
        return {};
    }

protected:
    struct Step {
        std::size_t consumed, produced;
        bool ended;
    };

    Decompressor(ByteReader source, std::string_view name, bool only_first = false)
        : source_(std::move(source)), name_(name), only_first_(only_first) {}

    /// After a stream's end, it must be ready for another.
    virtual Step run(std::string_view input, std::string& output) = 0;

    [[noreturn]] void refuse(std::string_view reason) const {
        throw InputError(fmt::format("the {} data is damaged: {}", name_, reason));
    }

private:
    bool find_input() {
        while (!stopped_ && !output_was_full_) {
            if (between_streams_) {
                // Tools that write whole blocks pad the last stream with zeros.
                input_.remove_prefix(std::min(input_.find_first_not_of('\0'), input_.size()));
            }
            if (!input_.empty()) {
                break;
            }
            input_ = source_.read();
            stopped_ = input_.empty();
            if (stopped_ && !between_streams_) {
                throw InputError(fmt::format("the {} data is cut short", name_));
            }
        }
        return !stopped_;
    }

    ByteReader source_;
    std::string_view name_;
    bool only_first_;
    std::string_view input_;
    std::string output_ = std::string(piece_bytes, '\0');
    bool output_was_full_ = false;
    bool between_streams_ = false;
    bool stopped_ = false;
};

class Inflater : public Decompressor {
public:
    Inflater(ByteReader source, bool only_first)
        : Decompressor(std::move(source), "gzip", only_first) {
        constexpr int either_header = 32;
        if (inflateInit2(&stream_, MAX_WBITS + either_header) != Z_OK) {
            throw std::bad_alloc();
        }
    }
    ~Inflater() override { inflateEnd(&stream_); }

private:
    Step run(std::string_view input, std::string& output) override {
        stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
        stream_.avail_in = static_cast<uInt>(input.size());
        stream_.next_out = reinterpret_cast<Bytef*>(output.data());
        stream_.avail_out = static_cast<uInt>(output.size());
        const int status = inflate(&stream_, Z_NO_FLUSH);
        if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
            refuse(stream_.msg != nullptr ? stream_.msg : zError(status));
        }
        const Step step{input.size() - stream_.avail_in, output.size() - stream_.avail_out,
                        status == Z_STREAM_END};
        if (step.ended) {
            inflateReset(&stream_);
        }
        return step;
    }

    z_stream stream_{};
};

class Bzip2Decompressor : public Decompressor {
public:
    explicit Bzip2Decompressor(ByteReader source) : Decompressor(std::move(source), "bzip2") {
        start();
    }
    ~Bzip2Decompressor() override { BZ2_bzDecompressEnd(&stream_); }

private:
    void start() {
        if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) {
            throw std::bad_alloc();
        }
    }

    Step run(std::string_view input, std::string& output) override {
        stream_.next_in = const_cast<char*>(input.data());
        stream_.avail_in = static_cast<unsigned>(input.size());
        stream_.next_out = output.data();
        stream_.avail_out = static_cast<unsigned>(output.size());
        const int status = BZ2_bzDecompress(&stream_);
        if (status != BZ_OK && status != BZ_STREAM_END) {
            refuse(status == BZ_DATA_ERROR_MAGIC ? "a stream has no header" : "a block is wrong");
        }
        const Step step{input.size() - stream_.avail_in, output.size() - stream_.avail_out,
                        status == BZ_STREAM_END};
        if (step.ended) {
            BZ2_bzDecompressEnd(&stream_);
            start();
        }
        return step;
    }

    bz_stream stream_{};
};

class ZstdDecompressor : public Decompressor {
public:
    ZstdDecompressor(ByteReader source, int largest_window_bits)
        : Decompressor(std::move(source), "zstd") {
        if (!context_) {
            throw std::bad_alloc();
        }
        ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, largest_window_bits);
    }

private:
    Step run(std::string_view input, std::string& output) override {
        ZSTD_inBuffer from{input.data(), input.size(), 0};
        ZSTD_outBuffer to{output.data(), output.size(), 0};
        const auto status = ZSTD_decompressStream(context_.get(), &to, &from);
        if (ZSTD_isError(status) != 0) {
            refuse(ZSTD_getErrorName(status));
        }
        return {from.pos, to.pos, status == 0};
    }

    std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx};
};

} // namespace

ByteReader inflated(ByteReader compressed, bool only_first) {
    return ByteReader(std::make_unique<Inflater>(std::move(compressed), only_first));
}

ByteReader from_bzip2(ByteReader compressed) {
    return ByteReader(std::make_unique<Bzip2Decompressor>(std::move(compressed)));
}

ByteReader from_zstd(ByteReader compressed, int largest_window_bits) {
    return ByteReader(
        std::make_unique<ZstdDecompressor>(std::move(compressed), largest_window_bits));
}

} // namespace handset::input
