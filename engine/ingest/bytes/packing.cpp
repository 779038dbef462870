// Looks at the first bytes of a file, and again at those of what it unpacks to.
#include "engine/ingest/bytes/packing.hpp"

#include <array>

#include <pleat/text/chars.hpp>

#include "engine/ingest/failure.hpp"

namespace pleat::ingest {
namespace {

using namespace std::string_view_literals;

/// Puts back the bytes that were read to learn what the stream is.
class Resumed : public Stream {
public:
    Resumed(std::string head, Stream& rest, std::unique_ptr<Stream> owner)
        : head_(std::move(head)), rest_(rest), owner_(std::move(owner)) {}
    std::size_t read(char* into, std::size_t size) override {
        if (head_.empty()) return rest_.read(into, size);
        const std::size_t count = head_.copy(into, size);
        head_.erase(0, count);
        return count;
    }

private:
    std::string head_;
    Stream& rest_;
    std::unique_ptr<Stream> owner_;
};

struct BinaryFormat {
    std::size_t offset;
    std::string_view magic;
    std::string_view advice;
};

// clang-format off
constexpr auto binary_formats = std::to_array<BinaryFormat>({
    {0, "BAM\1", "a BAM file; pipe it in through `samtools view`"},
    {0, "CRAM\2", "a CRAM file; pipe it in through `samtools view`"},
    {0, "CRAM\3", "a CRAM file; pipe it in through `samtools view`"},
    {0, "BCF\2", "a BCF file; pipe it in through `bcftools view`"},
    {0, "\x26\xfc\x8f\x88", "a bigWig file; convert it with bigWigToBedGraph"},
    {0, "\xeb\xf2\x89\x87", "a bigBed file; convert it with bigBedToBed"},
    {0, "PAR1\x15", "a Parquet file; export it as CSV, as `duckdb -csv -c \"FROM 'FILE'\"` does"},
    {0, "PAR1\0"sv, "a Parquet file; export it as CSV, as `duckdb -csv -c \"FROM 'FILE'\"` does"},
    {0, "ARROW1\0"sv, "an Arrow or Feather file; export it as CSV"},
    {0, "Obj\1", "an Avro file; export it as CSV or JSON Lines"},
    {0, "SQLite format 3\0"sv, "an SQLite database; export a table as CSV with `sqlite3 -csv -header`"},
    {8, "DUCK\x40", "a DuckDB database; export a table as CSV with `duckdb -csv`"},
    {0, "\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
    {0, "\x89HDF", "an HDF5 or NetCDF file; export it as CSV"},
    {0, "CDF\1", "a NetCDF file; export it as CSV"},
    {0, "CDF\2", "a NetCDF file; export it as CSV"},
    {0, "\x93NUMPY", "a NumPy array; write it as CSV with numpy.savetxt"},
    {0, "SIMPLE  =  ", "a FITS file; export its table as CSV"},
    {0, "%PDF-", "a PDF document; export its table as CSV"},
    {0, "7z\xbc\xaf\x27\x1c", "a 7z archive; unpack it"},
    {0, "Rar!\x1a", "a RAR archive; unpack it"},
    {0, "\x04\x22\x4d\x18", "compressed with lz4; pipe it in through lz4cat"},
    {0, "\x1f\x9d", "compressed with compress; pipe it in through zcat"},
    {257, "ustar\0"sv, "a tar archive; unpack it, or pipe one file in through `tar -xOf`"},
    {257, "ustar  \0"sv, "a tar archive; unpack it, or pipe one file in through `tar -xOf`"},
});
// clang-format on
/// Enough for each of those.
constexpr std::size_t telling_bytes = 272;

void refuse_if_binary(std::string_view head, const std::string& file) {
    for (const auto& [offset, magic, advice] : binary_formats) {
        if (offset < head.size() && head.substr(offset).starts_with(magic)) {
            fail("{} is {}", file, advice);
        }
    }
    const bool has_zero = head.find('\0') != std::string_view::npos;
    if (head.starts_with("PAR1") && has_zero) refuse_if_binary("PAR1\x15", file);
}

std::optional<Packing> packing_of(std::string_view head) {
    // pzstd starts with a frame that readers are to skip.
    if (head.starts_with("\x28\xb5\x2f\xfd") || head.starts_with("\x50\x2a\x4d\x18"))
        return Packing::zstd;
    if (head.starts_with("\3757zXZ")) return Packing::xz;
    if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return Packing::zip;
    if (take(head, "BZh") && !head.empty() && is_digit(head[0])) {
        // After the level comes the mark of a block or of the end, which may be cut short.
        const std::string_view mark = head.substr(1, 6);
        if ("1AY&SY"sv.starts_with(mark) || "\x17rE8P\x90"sv.starts_with(mark))
            return Packing::bzip2;
    }
    return std::nullopt;
}

}  // namespace

std::unique_ptr<Stream> unpacked(Source& source, bool again) {
    constexpr int most_layers = 3;  // A download may be packed once more than its maker meant.
    source.rewind(again);
    std::unique_ptr<Stream> stream;
    for (int layer = 0; layer <= most_layers; ++layer) {
        Stream& bytes = stream ? *stream : source;
        std::string head;
        bytes.fill(head, telling_bytes);
        refuse_if_binary(head, source.name());
        stream = std::make_unique<Resumed>(head, bytes, std::move(stream));
        const std::optional<Packing> packing = packing_of(head);
        if (head.starts_with("\x1f\x8b")) {
            stream = read_gzip(std::move(stream), source.name());
        } else if (packing == Packing::bzip2) {
            stream = read_bzip2(std::move(stream), source.name());
        } else if (packing == Packing::zstd) {
            stream = read_zstd(std::move(stream), source.name());
        } else if (packing == Packing::zip && layer == 0 && source.size()) {
            stream = read_zip(source);
        } else if (packing) {
            stream = read_packing(*packing, std::move(stream), source.name());
        } else {
            return stream;
        }
    }
    fail("{} is packed more than {} times over; unpack it", source.name(), most_layers);
}

}  // namespace pleat::ingest
