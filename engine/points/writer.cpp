// What PointWriter and PointLoader call. A load sorts its points by y, and hands them to the band
// editor a few bands' worth at a time.
#include <unordered_map>

#include "engine/points/band_editor.hpp"
#include "engine/write/sorter.hpp"

namespace pleat {
namespace engine {

class PointLoad {
public:
    explicit PointLoad(const BandList& first)
        : table_(first.table()),
          session_(first.session()),
          status_(session_.writer().begin_load()),
          batch_bytes_(std::clamp(session_.database().pager.options().memory_bytes / 16,
                                  least_batch_bytes, most_batch_bytes)),
          sorter_(
              session_.database().pager.options().memory_bytes / 2,
              [this](std::uint32_t group, Items items) { take_sorted(group, items); },
              [this] {
                  return session_.database().files.create_unnamed(
                      session_.database().absolute_path);
              }) {}
    PointLoad(const PointLoad&) = delete;
    PointLoad& operator=(const PointLoad&) = delete;
    ~PointLoad() { status_->unfinished = status_->unfinished && has_written_; }

    void add(const detail::GeometryTable& handle, Point point, std::string_view value) {
        const auto& bands = GeometryAccess::group<BandList>(handle);
        point = checked_point(bands.surface(), point);
        Writer::check_sizes({}, value);
        if (&bands != current_bands_) switch_to(handle, bands);
        bands.change([&] {
            status_->unfinished = true;
            has_written_ = has_written_ || BandList::is_large(value);
            // The sorter's key is y, and its value is x followed by the stored value.
            record_.assign(bytes_of(point.x));
            bands.append_stored(point.y, value, record_);
            ++groups_[current_].waiting;
            sorter_.add(current_, {KeyCodec<double>::encode(point.y), record_.data(),
                                   static_cast<std::uint16_t>(record_.size())});
        });
        ++added_;
    }

    std::uint64_t finish() {
        state_of(table_);
        detail::reporting_no_memory([&] {
            session_.writer().guarded([&] {
                sorter_.finish();
                place_batch();
            });
        });
        status_->unfinished = false;
        return added_;
    }

private:
    // A batch should hold several bands, so that the cutter is free to choose their size.
    static constexpr std::size_t least_batch_bytes = std::size_t{1} << 20;
    static constexpr std::size_t most_batch_bytes = std::size_t{16} << 20;

    struct Group {
        detail::GeometryTable handle;
        std::uint64_t waiting = 0;  ///< Records that were added, and are in no band yet.
    };

    void switch_to(const detail::GeometryTable& handle, const BandList& bands) {
        bands.check_same_transaction(table_);
        const auto [known, is_new] =
            indices_.try_emplace(&bands, static_cast<std::uint32_t>(groups_.size()));
        if (is_new) groups_.push_back({handle});
        current_ = known->second;
        current_bands_ = &bands;
    }

    void take_sorted(std::uint32_t group, Items items) {
        if (group != batch_group_) place_batch();
        batch_group_ = group;
        for (const Item& item : items) {
            const Point point{load<double>(item.data), KeyCodec<double>::decode(item.key)};
            batch_.add(point, item.bytes().substr(sizeof(double)));
            if (batch_.values.size() + sizeof(StagedPoint) * batch_.points.size() >= batch_bytes_)
                place_batch();
        }
    }

    void place_batch() {
        if (batch_.points.empty()) return;
        has_written_ = true;
        Group& group = groups_[batch_group_];
        auto& bands = GeometryAccess::group<BandList>(group.handle);
        BandEditor(bands, bands.size() + group.waiting).insert_sorted(batch_);
        group.waiting -= batch_.points.size();
        batch_.points.clear();
        batch_.values.clear();
    }

    detail::Line table_;
    Session& session_;  // Valid only while `table_` is.
    std::shared_ptr<LoadStatus> status_;
    bool has_written_ = false;
    std::uint64_t added_ = 0;

    std::vector<Group> groups_;
    std::unordered_map<const BandList*, std::uint32_t> indices_;
    const BandList* current_bands_ = nullptr;
    std::uint32_t current_ = 0;
    std::string record_;

    PointBatch batch_;
    std::uint32_t batch_group_ = 0;
    std::size_t batch_bytes_;
    Sorter sorter_;
};

}  // namespace engine

using engine::BandEditor;
using engine::BandList;
using engine::GeometryAccess;

void PointWriter::insert(Point point, std::string_view value) {
    auto& bands = GeometryAccess::group<BandList>(*this);
    point = engine::checked_point(bands.surface(), point);
    engine::Writer::check_sizes({}, value);
    bands.change([&] {
        std::string stored;
        bands.append_stored(point.y, value, stored);
        BandEditor(bands).insert(point, stored);
    });
}

std::uint64_t PointWriter::erase(Point point) {
    auto& bands = GeometryAccess::group<BandList>(*this);
    point = engine::checked_point(bands.surface(), point);
    return bands.change([&] { return BandEditor(bands).erase(point, std::nullopt); });
}

bool PointWriter::erase(Point point, std::string_view value) {
    auto& bands = GeometryAccess::group<BandList>(*this);
    point = engine::checked_point(bands.surface(), point);
    // The value is copied, since it may be a view of a page that is about to change.
    return bands.change([&] { return BandEditor(bands).erase(point, std::string(value)); }) > 0;
}

PointLoader PointWriter::loader() {
    return PointLoader(*this);
}

PointLoader::PointLoader(const PointWriter& first)
    : first_(first),
      load_(std::make_unique<engine::PointLoad>(GeometryAccess::group<BandList>(first))) {}
PointLoader::PointLoader(PointLoader&& other) noexcept = default;
PointLoader& PointLoader::operator=(PointLoader&& other) noexcept = default;
PointLoader::~PointLoader() = default;

void PointLoader::add(const PointWriter& group, Point point, std::string_view value) {
    if (!load_) detail::fail(ErrorCode::stale, "this loader has finished");
    load_->add(group, point, value);
}

std::uint64_t PointLoader::finish() {
    if (!load_) detail::fail(ErrorCode::stale, "this loader has finished");
    const std::uint64_t added = load_->finish();
    load_.reset();
    return added;
}

}  // namespace pleat
