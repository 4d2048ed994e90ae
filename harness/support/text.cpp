// SPDX-License-Identifier: GPL-2.0-or-later
#include "harness/support/text.hpp"

#include <glib.h>

#include <algorithm>

namespace handset {

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts;
    for (auto end = text.find(separator); end != std::string_view::npos;
         end = text.find(separator)) {
        parts.emplace_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.emplace_back(text);
    return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
    std::string joined;
    for (const auto& part : parts) {
        joined.append(&part == parts.data() ? "" : separator).append(part);
    }
    return joined;
}

std::string_view last_lines(std::string_view text, std::size_t count) {
    text = text.substr(0, text.find_last_not_of("\r\n") + 1);
    for (auto end = text.size(); end > 0; --end) {
        if (text[end - 1] == '\n' && --count == 0) {
            return text.substr(end);
        }
    }
    return text;
}

std::string shell_line(const std::vector<std::string>& words) {
    const auto is_plain = [](char letter) {
        return g_ascii_isalnum(letter) ||
               std::string_view("%+,-./:=@_").find(letter) != std::string_view::npos;
    };
    std::vector<std::string> quoted;
    for (const auto& word : words) {
        const bool assigns = quoted.empty() && word.find('=') != std::string::npos;
        const bool plain = !word.empty() && !assigns && std::ranges::all_of(word, is_plain);
        quoted.push_back(plain ? word : "'" + join(split(word, '\''), "'\\''") + "'");
    }
    return join(quoted, " ");
}

std::string escape_markup(std::string_view text) {
    g_autofree char* valid = g_utf8_make_valid(text.empty() ? "" : text.data(), std::ssize(text));
    // XML 1.0 has no way to write the other control characters.
    for (char* letter = valid; *letter != 0; ++letter) {
        if (g_ascii_iscntrl(*letter) && *letter != '\n' && *letter != '\t') {
            *letter = ' ';
        }
    }
    g_autofree const char* escaped = g_markup_escape_text(valid, -1);
    return escaped;
}

std::string escape_markdown(std::string_view text) {
    std::string escaped;
    for (std::size_t place = 0; place < text.size(); ++place) {
        const char letter = text[place];
        const bool within_word = place > 0 && place + 1 < text.size() &&
                                 g_ascii_isalnum(text[place - 1]) &&
                                 g_ascii_isalnum(text[place + 1]);
        if (std::string_view("\\`*[]<>|&~$#").find(letter) != std::string_view::npos ||
            (letter == '_' && !within_word)) {
            escaped += '\\';
        }
        escaped += g_ascii_iscntrl(letter) ? ' ' : letter;
    }
    return escaped;
}

std::string digest(const std::vector<std::string_view>& parts) {
    constexpr std::size_t digits = 32;
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    const auto add = [&sum](std::string_view bytes) {
        g_checksum_update(sum, reinterpret_cast<const guchar*>(bytes.data()), std::ssize(bytes));
    };
    for (const auto part : parts) {
        add(std::to_string(part.size()) + ':');
        add(part);
    }
    return {g_checksum_get_string(sum), digits};
}

} // namespace handset
