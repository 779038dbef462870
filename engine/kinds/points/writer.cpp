// What PointWriter and PointLoader call. A load sorts its points by y, and hands them to the band
// editor a few bands' worth at a time.
#include "engine/kinds/geometry/load.hpp"
#include "engine/kinds/points/band_editor.hpp"
#include "storage/extent.hpp"

namespace pleat {
namespace engine {

/// The sorter knows a group by the number of its list.
class PointLoad : GeometryLoad {
public:
    explicit PointLoad(const BandList& first)
        : GeometryLoad(first,
                       [this](std::uint32_t list, Items items) { take_sorted(list, items); }),
          batch_bytes_(std::clamp(session_.database().pager.options().memory_bytes / 16,
                                  least_batch_bytes, most_batch_bytes)) {
        // Bands are planned for a group's final size. Placing them early would also end the views
        // that the program may be feeding to this loader.
        sorter_.hold_back();
    }

    void add(const detail::GeometryTable& handle, Point point, std::string_view value) {
        if (status_->has_ended) fail_ended();
        const auto& bands = GeometryAccess::group<BandList>(handle);
        check_group(bands);
        point = checked_point(bands.surface(), point);
        Writer::check_sizes({}, value);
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
            const std::uint32_t list = state_of(bands.list()).number();
            ++waiting(list);
            sorter_.add(list, {KeyCodec<double>::encode(point.y), record_.data(),
                               static_cast<std::uint16_t>(record_.size())});
        });
        ++added_;
    }

    std::uint64_t finish() {
        return detail::reporting_no_memory([&] { return finish_with([&] { place_batch(); }); });
    }

private:
    // A batch should hold several bands, so that the cutter is free to choose their size.
    static constexpr std::size_t least_batch_bytes = std::size_t{1} << 20;
    static constexpr std::size_t most_batch_bytes = std::size_t{16} << 20;

    /// A group's records that were added, and are in no band yet. Past this many counts, groups
    /// share them, which at worst makes bands a little larger.
    std::uint64_t& waiting(std::uint32_t list) {
        constexpr std::size_t most_counts =
            65'521;  // A prime, since the numbers may have a stride.
        const std::size_t index = list % most_counts;
        if (index >= waiting_.size()) waiting_.resize(index + 1);
        return waiting_[index];
    }

    void take_sorted(std::uint32_t list, Items items) {
        if (!batch_bands_ || list != batch_list_) {
            place_batch();
            batch_bands_ = owner_of<BandList>(list).first;
            batch_list_ = list;
        }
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
        const BandList& bands = *batch_bands_;
        const Item item{bands.next_serial(), extent.data(), sizeof(storage::Extent), true};
        bands.merge(bands.table(), {&item, 1});
        return {.y = y, .serial = item.key};
    }

    void place_batch() {
        if (batch_.points.empty()) return;
        has_written_ = true;
        std::uint64_t& still_waiting = waiting(batch_list_);
        BandEditor(*batch_bands_, batch_bands_->size() + still_waiting).insert_sorted(batch_);
        still_waiting -= batch_.points.size();
        batch_.points.clear();
        batch_.values.clear();
    }

    std::vector<std::uint64_t> waiting_;
    std::string record_;

    PointBatch batch_;
    std::shared_ptr<BandList> batch_bands_;
    std::uint32_t batch_list_ = 0;
    std::size_t batch_bytes_;
};

}  // namespace engine

using engine::BandEditor;
using engine::BandList;
using engine::GeometryAccess;

void PointWriter::insert(Point point, std::string_view value) {
    auto& bands = GeometryAccess::group<BandList>(*this);
    point = engine::checked_point(bands.surface(), point);
    engine::Writer::check_sizes({}, value);
    bands.check_value(value);
    bands.change([&] {
        if (!BandList::is_large(value))
            return BandEditor(bands).insert(point,
                                            std::string(engine::bytes_of(point.y)).append(value));
        const engine::LargeReference reference{.y = point.y,
                                               .serial = bands.add_large_value(value)};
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
    GeometryAccess::group(group).check_value(value);
    detail::reporting_no_memory([&] { load_->add(group, point, value); });
}

std::uint64_t PointLoader::finish() {
    if (!load_) detail::fail(ErrorCode::stale, "this loader has finished");
    const std::uint64_t added = load_->finish();
    load_.reset();
    return added;
}

}  // namespace pleat
