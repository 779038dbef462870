// What PointWriter and PointLoader call. A load sorts its points by y, and hands them to the band
// editor a few bands' worth at a time.
#include <unordered_map>

#include "engine/kinds/points/band_editor.hpp"
#include "engine/line/write/sorter.hpp"
#include "storage/extent.hpp"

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
          sort_bytes_(session_.writer().budget().claim_sorter()),
          sorter_(
              sort_bytes_, [this](std::uint32_t group, Items items) { take_sorted(group, items); },
              [this] { return session_.database().scratch_file(); }) {
        // Bands are planned for a group's final size. Placing them early would also end the views
        // that the program may be feeding to this loader.
        sorter_.hold_back();
    }
    PointLoad(const PointLoad&) = delete;
    PointLoad& operator=(const PointLoad&) = delete;
    ~PointLoad() {
        status_->unfinished = status_->unfinished && has_written_;
        if (!status_->has_ended) session_.writer().budget().release_sorter(sort_bytes_);
    }

    void add(const detail::GeometryTable& handle, Point point, std::string_view value) {
        if (status_->has_ended) fail_ended();
        const auto& bands = GeometryAccess::group<BandList>(handle);
        point = checked_point(bands.surface(), point);
        Writer::check_sizes({}, value);
        if (&bands != current_bands_) switch_to(handle, bands);
        bands.change([&] {
            status_->unfinished = true;
            // The sorter's key is y, and its value is x followed by the stored value.
            record_.assign(bytes_of(point.x));
            if (BandList::is_large(value)) {
                // It gets its serial number when it is placed. Until then it only has its pages.
                has_written_ = true;
                const storage::Extent pages =
                    storage::write_extent(session_.writer().pages(), std::array{value});
                record_.append(bytes_of(LargeReference{})).append(bytes_of(pages));
            } else {
                record_.append(bytes_of(point.y)).append(value);
            }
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
            const std::string_view stored = item.bytes().substr(sizeof(double));
            if (std::isnan(load<double>(stored.data()))) {
                batch_.add(point, bytes_of(file_large_value(
                                      point.y, stored.substr(sizeof(LargeReference)))));
            } else {
                batch_.add(point, stored);
            }
            if (batch_.values.size() + sizeof(StagedPoint) * batch_.points.size() >= batch_bytes_)
                place_batch();
        }
    }

    LargeReference file_large_value(double y, std::string_view extent) const {
        const auto& bands = GeometryAccess::group<BandList>(groups_[batch_group_].handle);
        const Item item{bands.next_serial(), extent.data(), sizeof(storage::Extent), true};
        bands.merge(bands.table(), {&item, 1});
        return {.y = y, .serial = item.key};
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
    std::size_t sort_bytes_;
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
        if (!BandList::is_large(value))
            return BandEditor(bands).insert(point,
                                            std::string(engine::bytes_of(point.y)).append(value));
        const engine::LargeReference reference{.y = point.y, .serial = bands.next_serial()};
        bands.table().insert({reference.serial}, value);
        BandEditor(bands).insert(point, engine::bytes_of(reference));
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
    : first_(first), load_(detail::reporting_no_memory([&] {
          return std::make_unique<engine::PointLoad>(GeometryAccess::group<BandList>(first));
      })) {}
PointLoader::PointLoader(PointLoader&& other) noexcept = default;
PointLoader& PointLoader::operator=(PointLoader&& other) noexcept = default;
PointLoader::~PointLoader() = default;

void PointLoader::add(const PointWriter& group, Point point, std::string_view value) {
    if (!load_) detail::fail(ErrorCode::stale, "this loader has finished");
    detail::reporting_no_memory([&] { load_->add(group, point, value); });
}

std::uint64_t PointLoader::finish() {
    if (!load_) detail::fail(ErrorCode::stale, "this loader has finished");
    const std::uint64_t added = load_->finish();
    load_.reset();
    return added;
}

}  // namespace pleat
