// The key generators and the reader of key files.
#include "bench/common/keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <numbers>
#include <sstream>
#include <stdexcept>
#include <string_view>

#include "engine/line/hash/random.hpp"

namespace pleat::bench {
namespace {

/// In (0, 1).
double draw_fraction(engine::Random& random) {
    return (static_cast<double>(random.next() >> 12) + 0.5) * 0x1p-52;
}

double draw_exponential(engine::Random& random) {
    return -std::log(draw_fraction(random));
}

/// The file's text, with a byte-order mark and CR line ends dealt with.
std::string read_plain_text(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    if (!file || std::filesystem::is_directory(path)) {
        throw std::runtime_error(
            fmt::format("{}: {}; keys are uniform, lognormal, bursty or a file of numbers",
                        path.string(), std::strerror(file ? EISDIR : errno)));
    }
    std::ostringstream bytes;
    bytes << file.rdbuf();
    std::string text = std::move(bytes).str();
    if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
    if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
        text.erase(0, 2);
        std::erase(text, '\0');  // Numbers are ASCII, so this is all that UTF-16 needs.
    }
    if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');
    return text;
}

/// How many decimal places `number`, as written, needs.
long decimal_places(const std::string& number) {
    const std::size_t end = std::min(number.find_first_of("eE"), number.size());
    const std::size_t point = number.find('.');
    const long exponent = end < number.size() ? std::strtol(&number[end + 1], nullptr, 10) : 0;
    return (point < end ? static_cast<long>(end - point - 1) : 0) -
           std::clamp(exponent, -4000L, 4000L);
}

}  // namespace

Keys uniform_keys(std::size_t count, std::uint64_t seed) {
    // Exponential gaps give what sorting uniform draws would, without the sort.
    engine::Random random(seed);
    const double mean_gap = 0x1p61 / (static_cast<double>(count) + 64);
    Keys keys(count);
    std::uint64_t key = 0;
    for (auto& slot : keys) {
        slot = key += 1 + static_cast<std::uint64_t>(draw_exponential(random) * mean_gap);
    }
    return keys;
}

Keys lognormal_keys(std::size_t count, std::uint64_t seed) {
    engine::Random random(seed);
    Keys keys(count);
    for (auto& key : keys) {
        const double radius = std::sqrt(2 * draw_exponential(random));
        const double normal = radius * std::cos(2 * std::numbers::pi * draw_fraction(random));
        key = static_cast<std::uint64_t>(std::min(std::exp(2 * normal) * 1e12, 0x1p61));
    }
    std::sort(keys.begin(), keys.end());
    for (std::size_t i = 1; i < count; ++i) keys[i] = std::max(keys[i], keys[i - 1] + 1);
    return keys;
}

Keys bursty_keys(std::size_t count, std::uint64_t seed) {
    engine::Random random(seed);
    Keys keys(count);
    std::uint64_t time = 1'700'000'000'000'000'000;
    double mean_gap = 0;
    for (auto& key : keys) {
        if (mean_gap == 0 || random.below(200) == 0) {
            time += static_cast<std::uint64_t>(draw_exponential(random) * 1e9);
            mean_gap = std::pow(10.0, 3 + 3 * draw_fraction(random));
        }
        key = time += 1 + static_cast<std::uint64_t>(draw_exponential(random) * mean_gap);
    }
    return keys;
}

Keys read_key_file(const std::filesystem::path& path) {
    std::istringstream lines(read_plain_text(path));
    std::vector<long double> numbers;  // Exact for every 64-bit integer.
    long places = 0;
    std::size_t line_number = 0;
    for (std::string line; std::getline(lines, line);) {
        ++line_number;
        line.erase(std::min(line.find('#'), line.size()));
        line.erase(line.find_last_not_of(" \t\r") + 1);
        line.erase(0, line.find_first_not_of(" \t"));
        if (line.empty()) continue;
        char* end = nullptr;
        const long double number = std::strtold(line.c_str(), &end);
        if (line.find_first_not_of("0123456789+-.eE") != std::string::npos || *end != '\0' ||
            !std::isfinite(number)) {
            throw std::runtime_error(
                fmt::format("{}:{}: {:?} is not a number; a key file has one number a line",
                            path.string(), line_number, line.substr(0, 40)));
        }
        places = std::max(places, decimal_places(line));
        numbers.push_back(number);
    }
    if (numbers.empty()) throw std::runtime_error(path.string() + ": the file holds no keys");

    std::sort(numbers.begin(), numbers.end());
    const long double origin = std::min(numbers.front(), 0.0L);
    long double scale = std::pow(10.0L, static_cast<long double>(std::min(places, 4000L)));
    while ((numbers.back() - origin) * scale > 0x1p64L - 1) scale /= 10;
    Keys keys;
    keys.reserve(numbers.size());
    for (const long double number : numbers) {
        keys.push_back(static_cast<std::uint64_t>(std::round((number - origin) * scale)));
    }
    return keys;
}

bool is_generator(const std::string& source) {
    return source == "uniform" || source == "lognormal" || source == "bursty";
}

KeySet load_keys(const std::string& source, std::size_t count, std::uint64_t seed) {
    if (source == "uniform") return {source, uniform_keys(count, seed), true};
    if (source == "lognormal") return {source, lognormal_keys(count, seed), true};
    if (source == "bursty") return {source, bursty_keys(count, seed), true};
    return {std::filesystem::path(source).filename().string(), read_key_file(source), false};
}

void shuffle(Keys& keys, std::uint64_t seed) {
    engine::Random random(seed);
    for (std::size_t i = keys.size(); i > 1; --i) std::swap(keys[i - 1], keys[random.below(i)]);
}

}  // namespace pleat::bench
