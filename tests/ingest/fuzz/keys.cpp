// A key, a distance and a time pattern, a line each: a key lies within any distance of itself, and
// reads back from the text that is written for it.
#include <cstdlib>

#include <pleat/text/key_format.hpp>

#include <pleat/any_table.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace pleat;
    using enum pleat::KeyType;
    std::string_view text(reinterpret_cast<const char*>(data), size);
    const std::string_view cell = take_until(text, '\n');
    const std::string_view distance = take_until(text, '\n');
    for (const pleat::KeyType type : {u64, i64, f64, time}) {
        KeyFormat format{.type = type, .time_format = std::string(text)};
        if (size % 2 == 0) format.unit = Unit::ms;
        const auto key = format.read(cell);
        if (!key) {
            format.explain(cell);
            continue;
        }
        const KeyCodes codes(type);
        const auto code = codes.code_of(*key);
        std::string written;
        if (code) append_key(written, type, {*code});
        if (code && codes.code_of(*KeyFormat{type}.read(written)) != code) std::abort();
        try {
            const auto tolerance = pleat::Tolerance::parse(distance, {.times = type == time});
            if (code && !codes.around(*key, tolerance).holds(*code)) std::abort();
        } catch (const pleat::Error&) {
            continue;
        }
    }
    return 0;
}
