// Abseil reads the database. It follows the rule that ends a zone's file, on which "slim" files
// rely for all recent years.
#include "engine/ingest/time_zones.hpp"

#include <absl/time/time.h>

#include <cstdlib>
#include <filesystem>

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
    explicit PlaceZone(absl::TimeZone zone) : zone_(zone) {}

    std::string name() const override { return zone_.name(); }
    Offsets offsets_at(std::int64_t clock_seconds) const override {
        const auto found = zone_.At(absl::CivilSecond(1970) + clock_seconds);
        const auto offset_of = [&](absl::Time instant) {
            return static_cast<int>(clock_seconds - absl::ToUnixSeconds(instant));
        };
        return {offset_of(std::min(found.pre, found.post)),
                offset_of(std::max(found.pre, found.post)),
                found.kind == absl::TimeZone::TimeInfo::SKIPPED};
    }

private:
    absl::TimeZone zone_;
};

/// Abseil would also take a path, and names that depend on the machine.
bool is_place_name(std::string_view name) {
    const auto is_usual = [](char c) {
        return is_letter(c) || is_digit(c) || c == '/' || c == '_' || c == '-' || c == '+';
    };
    return !name.empty() && name[0] >= 'A' && name[0] <= 'Z' && std::ranges::all_of(name, is_usual);
}

/// The database's own spelling of a name such as "europe/berlin". Empty if it has no such file.
std::string spelled_as_in_database(std::string_view name) {
    const char* const chosen = std::getenv("TZDIR");
    const std::filesystem::path root =
        chosen != nullptr && *chosen != 0 ? chosen : "/usr/share/zoneinfo";
    std::filesystem::path found;
    while (!name.empty()) {
        const std::string_view part = take_until(name, '/');
        std::error_code error;
        std::filesystem::directory_iterator entry(root / found, error);
        const std::filesystem::directory_iterator end;
        while (entry != end && !same_ascii(entry->path().filename().string(), part)) {
            entry.increment(error);
        }
        if (entry == end) return {};
        found /= entry->path().filename();
    }
    return found.string();
}

std::shared_ptr<const TimeZone> find_place(const std::string& name) {
    absl::TimeZone zone;
    if (!is_place_name(name) || !absl::LoadTimeZone(name, &zone)) return nullptr;
    return std::make_shared<PlaceZone>(zone);
}

}  // namespace

std::shared_ptr<const TimeZone> find_time_zone(std::string_view name) {
    // As a zone, CET has a summer time, and the database knows it. It reads GMT+2 the other way
    // round.
    const bool has_sign = name.find_first_of("+-") != std::string_view::npos;
    const auto offset = parse_utc_offset(name);
    if (offset && has_sign) return std::make_shared<FixedZone>(*offset);
    if (auto zone = find_place(std::string(name))) return zone;
    // Without the database, a zone that has a summer time must not pass for its winter offset.
    if (!offset || is_one_of(name, {"wet", "cet", "eet"})) {
        return find_place(spelled_as_in_database(name));
    }
    return std::make_shared<FixedZone>(*offset);
}

std::shared_ptr<const TimeZone> time_zone_named(std::string_view name) {
    if (auto zone = find_time_zone(name)) return zone;
    fail<UsageError>(
        "unknown time zone {}; --zone takes an offset such as +02:00, or a place such as "
        "Europe/Berlin from the system's tzdata",
        in_quotes(name));
}

}  // namespace pleat::cli
