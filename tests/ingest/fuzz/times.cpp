// A time and a pattern, a line each: what any format reads is written back as the same instant, and
// what it does not read is explained.
#include <cstdlib>

#include <pleat/text/key_format.hpp>

#include "engine/ingest/time_zones.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace pleat;
    static const auto berlin = ingest::time_zone_named("Europe/Berlin");
    std::string_view text(reinterpret_cast<const char*>(data), size);
    const std::string_view cell = take_until(text, '\n');
    KeyFormat given{.type = KeyType::time, .joined = size % 2 == 0};
    if (!fault_in_time_pattern(text)) given.time_format = text;
    if (size % 3 == 0) given.zone = berlin;
    if (size % 5 == 0) given.order = DateOrder::year_first;
    if (size % 7 == 0) given.serial_days = SerialDays::from_1900;
    KeySurvey survey(given);
    survey.add(cell);
    const KeyFormat format = survey.conclude(std::nullopt);
    const auto key = format.read(cell);
    if (!key) {
        if (format.explain(cell).reason.empty()) std::abort();
    } else if (key->magnitude().digits <= INT64_MAX) {
        std::string written;
        append_time(written, static_cast<std::int64_t>(key->digits));
        if (parse_time(written, DateOrder::day_first) != key->digits) std::abort();
    }
    return 0;
}
