// CCTZ reads the database, and knows the rules for the years after its last entry.
#include "engine/ingest/time_zones.hpp"

#include <cctz/time_zone.h>

#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/failure.hpp"

namespace pleat::cli {
namespace {

class FixedZone : public TimeZone {
public:
    explicit FixedZone(int offset) : offset_(offset) {}

    std::string name() const override {
        const int minutes = std::abs(offset_) / 60;
        if (minutes == 0) return "UTC";
        return fmt::format("{}{:02}:{:02}", offset_ < 0 ? '-' : '+', minutes / 60, minutes % 60);
    }
    Offsets offsets_at(std::int64_t /*clock_seconds*/) const override { return {offset_, offset_}; }

private:
    int offset_;
};

class PlaceZone : public TimeZone {
public:
    explicit PlaceZone(cctz::time_zone zone) : zone_(zone) {}

    std::string name() const override { return zone_.name(); }
    Offsets offsets_at(std::int64_t clock_seconds) const override {
        const auto found = zone_.lookup(cctz::civil_second(1970) + clock_seconds);
        const auto offset_of = [&](auto instant) {
            return static_cast<int>(clock_seconds - instant.time_since_epoch().count());
        };
        return {offset_of(std::min(found.pre, found.post)),
                offset_of(std::max(found.pre, found.post)),
                found.kind == cctz::time_zone::civil_lookup::SKIPPED};
    }

private:
    cctz::time_zone zone_;
};

/// CCTZ would also take a path, and names that depend on the machine.
bool is_place_name(std::string_view name) {
    const auto is_usual = [](char c) {
        return is_letter(c) || is_digit(c) || c == '/' || c == '_' || c == '-' || c == '+';
    };
    return !name.empty() && name[0] >= 'A' && name[0] <= 'Z' && std::ranges::all_of(name, is_usual);
}

}  // namespace

std::shared_ptr<const TimeZone> find_time_zone(std::string_view name) {
    // As a zone, CET has a summer time, and the database knows it. It reads GMT+2 the other way
    // round.
    const bool has_sign = name.find_first_of("+-") != std::string_view::npos;
    const auto offset = parse_utc_offset(name);
    cctz::time_zone zone;
    if (!(offset && has_sign) && is_place_name(name) &&
        cctz::load_time_zone(std::string(name), &zone)) {
        return std::make_shared<PlaceZone>(zone);
    }
    return offset ? std::make_shared<FixedZone>(*offset) : nullptr;
}

std::shared_ptr<const TimeZone> time_zone_named(std::string_view name) {
    if (auto zone = find_time_zone(name)) return zone;
    fail<UsageError>(
        "unknown time zone {}; --zone takes an offset such as +02:00, or a place such as "
        "Europe/Berlin from the system's tzdata",
        in_quotes(name));
}

}  // namespace pleat::cli
