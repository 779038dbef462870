// Any bytes after the signature of a packing: they are refused, or unpack the same way twice.
#include "engine/ingest/bytes/packing.hpp"

#include <array>
#include <cstdlib>

#include "engine/ingest/failure.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace pleat::ingest;
    constexpr std::size_t enough_bytes = std::size_t{1} << 16;
    constexpr std::array<std::string_view, 6> signatures{
        "", "\x1f\x8b\x08", "\x28\xb5\x2f\xfd", "\3757zXZ", "BZh11AY&SY", "PK\3\4"};
    if (size == 0) return 0;
    const std::string bytes = std::string(signatures[data[0] % signatures.size()]) +
                              std::string(reinterpret_cast<const char*>(data) + 1, size - 1);
    StringSource source(bytes);
    std::array<std::string, 2> texts;
    for (std::string& text : texts) {
        try {
            unpacked(source, true)->fill(text, enough_bytes);
        } catch (const Failure& failure) {
            text = failure.what();
        }
    }
    if (texts[0] != texts[1]) std::abort();
    return 0;
}
