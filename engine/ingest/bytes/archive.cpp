// xz and zip, through libarchive.
#include <archive.h>
#include <archive_entry.h>

#include <vector>

#include <pleat/text/escape.hpp>

#include "engine/ingest/bytes/packing.hpp"
#include "engine/ingest/bytes/utf8_locale.hpp"
#include "engine/ingest/failure.hpp"
#include "engine/ingest/layout/columns.hpp"

namespace pleat::ingest {
namespace {

/// Folders, and what macOS adds to an archive, do not count as its files.
bool is_content(archive_entry* entry, std::string_view path) {
    const std::string_view name = path.substr(path.rfind('/') + 1);
    return archive_entry_filetype(entry) != AE_IFDIR && !path.starts_with("__MACOSX/") &&
           name != ".DS_Store" && !name.starts_with("._");
}

void refuse_if_workbook(std::string_view path, const std::string& file) {
    if (path == "[Content_Types].xml" || path == "_rels/.rels" || path.starts_with("docProps/") ||
        path.starts_with("xl/")) {
        fail("{} is an Excel workbook (xlsx) or another Office file; save it as CSV", file);
    }
    if (path == "mimetype") fail("{} is an OpenDocument workbook; save it as CSV", file);
}

class Archive : public Stream {
public:
    /// `seekable`, if set, is `packed` itself, and lets a zip be read by its table of contents.
    Archive(Packing packing, Stream& packed, Source* seekable, std::string file)
        : packing_(packing), packed_(packed), seekable_(seekable), file_(std::move(file)) {
        archive* const reader = reader_.get();
        if (reader == nullptr) throw std::bad_alloc();
        // Built without a packing, libarchive would start another program for it.
        if (packing == Packing::xz && archive_read_support_filter_xz(reader) != ARCHIVE_OK)
            fail("{}: this system's libarchive cannot read {}", file_, name());
        if (packing == Packing::zip) {
            archive_read_support_format_zip(reader);
        } else {
            archive_read_support_format_raw(reader);
            archive_read_support_format_empty(reader);
        }
        archive_read_set_callback_data(reader, this);
        archive_read_set_read_callback(reader, read_packed);
        if (seekable != nullptr) {
            seekable->seek(0);
            archive_read_set_seek_callback(reader, seek_packed);
        }
        check(archive_read_open1(reader));
    }

    /// Goes to the next file in the archive, and returns its path.
    std::optional<std::string> next_file() {
        // libarchive drops a name that the locale cannot spell.
        const InUtf8Locale locale;
        for (archive_entry* entry = nullptr;;) {
            const int status = archive_read_next_header(reader_.get(), &entry);
            if (status == ARCHIVE_EOF) return std::nullopt;
            if (status != ARCHIVE_WARN) check(status);  // A name in another encoding is a warning.
            const char* const name = archive_entry_pathname(entry);
            std::string path = name != nullptr ? name : "?";
            refuse_if_workbook(path, file_);
            if (archive_entry_is_encrypted(entry) != 0) fail("{} has a password; unpack it", file_);
            if (is_content(entry, path)) return path;
        }
    }

    /// Takes over the stream that it reads, and goes to the first file.
    void begin(std::unique_ptr<Stream> owner) {
        owner_ = std::move(owner);
        first_file_ = next_file();
        if (!first_file_ && packing_ == Packing::zip)
            fail("{} is a zip archive with no file", file_);
    }

    std::size_t read(char* into, std::size_t size) override {
        if (!first_file_) return 0;
        const la_ssize_t got = archive_read_data(reader_.get(), into, size);
        if (got < 0 || thrown_) check(ARCHIVE_FATAL);
        if (got > 0) return static_cast<std::size_t>(got);
        const std::string first = *std::exchange(first_file_, std::nullopt);
        if (packing_ != Packing::zip) return 0;
        if (const auto second = next_file()) refuse_several({first, *second});
        return 0;
    }

    [[noreturn]] void refuse_several(const std::vector<std::string>& paths) const {
        fail("{} is a zip archive with several files: {}; pipe one in through `unzip -p`", file_,
             list_of(paths));
    }

private:
    std::string_view name() const { return packing_ == Packing::xz ? "xz" : "zip"; }

    void check(int status) const {
        if (thrown_) std::rethrow_exception(thrown_);
        if (status == ARCHIVE_OK) return;
        const char* const reason = archive_error_string(reader_.get());
        fail("{}: the {} data is damaged or cut off{}{}", file_, name(), reason ? ": " : "",
             reason ? escaped(reason) : "");
    }

    // An exception must not pass through the library, so it is kept and thrown afterwards.
    static la_ssize_t read_packed(archive* /*reader*/, void* data, const void** block) {
        auto& self = *static_cast<Archive*>(data);
        try {
            const std::size_t got = self.packed_.read(self.block_.data(), self.block_.size());
            self.position_ += static_cast<la_int64_t>(got);
            *block = self.block_.data();
            return static_cast<la_ssize_t>(got);
        } catch (...) {
            self.thrown_ = std::current_exception();
            return ARCHIVE_FATAL;
        }
    }

    static la_int64_t seek_packed(archive* /*reader*/, void* data, la_int64_t offset, int from) {
        auto& self = *static_cast<Archive*>(data);
        const auto size = static_cast<la_int64_t>(self.seekable_->size().value_or(0));
        const la_int64_t base = from == SEEK_SET ? 0 : from == SEEK_CUR ? self.position_ : size;
        if (offset < -base || offset > size - base) return ARCHIVE_FATAL;
        self.position_ = base + offset;
        self.seekable_->seek(static_cast<std::uint64_t>(self.position_));
        return self.position_;
    }

    Packing packing_;
    Stream& packed_;
    Source* seekable_;
    std::string file_;
    std::unique_ptr<Stream> owner_;
    std::vector<char> block_ = std::vector<char>(packed_block_bytes);
    la_int64_t position_ = 0;
    std::exception_ptr thrown_;
    std::optional<std::string> first_file_;
    std::unique_ptr<archive, int (*)(archive*)> reader_{archive_read_new(), archive_read_free};
};

}  // namespace

std::unique_ptr<Stream> read_packing(Packing packing, std::unique_ptr<Stream> packed,
                                     const std::string& file) {
    auto archive = std::make_unique<Archive>(packing, *packed, nullptr, file);
    archive->begin(std::move(packed));
    return archive;
}

std::unique_ptr<Stream> read_zip(Source& source) {
    Archive contents(Packing::zip, source, &source, source.name());
    std::vector<std::string> paths;
    while (auto path = contents.next_file()) paths.push_back(std::move(*path));
    if (paths.size() > 1) contents.refuse_several(paths);
    auto archive = std::make_unique<Archive>(Packing::zip, source, &source, source.name());
    archive->begin(nullptr);
    return archive;
}

}  // namespace pleat::ingest
