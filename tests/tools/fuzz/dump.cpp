// Any bytes as a dump of either kind, and as a table's metadata.
#include <cstdlib>

#include <pleat/text/escape.hpp>
#include <pleat/text/schema.hpp>

#include "dump/reader.hpp"

namespace pleat::cli {
namespace {

class CheckingSink : public DumpSink {
public:
    void table(std::string_view /*name*/, const TableForm& form) override { type_ = form.type; }
    void attribute(std::string_view /*name*/, std::string_view /*bytes*/) override {}
    void metadata(std::string_view bytes) override {
        const auto schema = Schema::decode(bytes);
        if (schema && Schema::decode(schema->encode())->header != schema->header) std::abort();
    }
    void record(std::string_view /*group*/, RecordKey key, std::string_view value) override {
        key_text(type_.value(), key.code);
        std::string bytes;
        if (!unescape(escaped(value), bytes) || bytes != value) std::abort();
    }

private:
    std::optional<KeyType> type_;
};

}  // namespace
}  // namespace pleat::cli

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace pleat::cli;
    for (const char* start :
         {"", "pleat-dump 1\ntable f64 t\n", "VERSION=3\nformat=print\nHEADER=END\n",
          "VERSION=3\nintegerkey=1\n", "pleat-dump 2\ntable i64-intervals t\n",
          "pleat-dump 1\ntable time t\nmetadata pleat-rows 1\\n"}) {
        const std::string text = start + std::string(data, data + size);
        std::string_view rest = text;
        const auto source = [&](char* into, std::size_t room) {
            const std::size_t count = rest.copy(into, room);
            rest.remove_prefix(count);
            return count;
        };
        CheckingSink sink;
        try {
            read_dump(source, "", {}, sink);
        } catch (const Failure&) {
            continue;
        } catch (const pleat::Error&) {  // Malformed metadata.
            continue;
        }
    }
    return 0;
}
