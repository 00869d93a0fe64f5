#include <fstream>
#include <numeric>

#include "io/checkpoints.hpp"
#include "io/csv_file.hpp"
#include "io/hdf5_writer.hpp"
#include "io/xdmf.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

constexpr auto strong = Hdf5Writer::Protection::strong;

TEST(Hdf5, ScatteredRowsAreStoredInIdOrder) {
    const TemporaryFolder folder;
    constexpr std::int64_t total = 3;  // so that one of four ranks has none
    std::vector<std::int64_t> ids;
    std::vector<double> values;
    for (std::int64_t id = total - 1 - world().rank(); id >= 0; id -= world().size()) {
        ids.push_back(id);
        values.insert(values.end(), {1.0 * id, 0.5 + id});
    }
    Hdf5Writer writer(folder.path() / "a.h5", world(), strong);
    writer.write("group/pairs", Array::view(values), Rows{total, ids, 2});
    writer.write("nothing", Array::own(std::vector<double>()), Rows{0, {}});
    writer.finish();

    Hdf5Reader reader(folder.path() / "a.h5", world());
    reader.verify();
    const std::vector<std::int64_t> wanted{2, 0, 2};
    std::vector<double> found(6);
    reader.read("group/pairs", std::span(found), Rows{total, wanted, 2});
    EXPECT_EQ(found, (std::vector<double>{2, 2.5, 0, 0.5, 2, 2.5}));
    EXPECT_EQ(reader.row_count("nothing"), 0);
}

TEST(Hdf5, PaddedColumnBlocksJoinUp) {
    const TemporaryFolder folder;
    constexpr std::int64_t stride = 9;
    const Block mine{2, 3, {0, 2}, world().share_of(3), stride};
    std::vector<std::uint8_t> padded(2 * stride, 255);
    for (std::int64_t column = 0; column < mine.columns.size(); ++column) {
        padded[column] = mine.columns.begin + column;
        padded[stride + column] = 3 + mine.columns.begin + column;
    }
    Hdf5Writer writer(folder.path() / "a.h5", world(), strong);
    writer.write("image", Array::view(padded), mine);
    writer.finish();

    Hdf5Reader reader(folder.path() / "a.h5", world());
    reader.verify();
    std::vector<std::uint8_t> whole(6);
    reader.read("image", std::span(whole), Block{2, 3, {0, 2}, {0, 3}});
    EXPECT_EQ(whole, (std::vector<std::uint8_t>{0, 1, 2, 3, 4, 5}));
}

TEST(Hdf5, AGapInTheIdsIsAnErrorAndLeavesNoFile) {
    const TemporaryFolder folder;
    const std::vector<std::int64_t> ids{world().rank()};
    EXPECT_TRUE(fails_with(ExitCode::failed, {"on no rank"}, [&] {
        Hdf5Writer writer(folder.path() / "a.h5", world(), strong);
        writer.write("ids", Array::view(ids), Rows{world().size() + 1, ids});
    }));
    world().on_root([&] { EXPECT_TRUE(std::filesystem::is_empty(folder.path())); });
}

void flip_middle_byte(const std::filesystem::path& path) {
    world().on_root([&] {
        std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
        const auto middle = static_cast<std::streamoff>(std::filesystem::file_size(path) / 2);
        const int byte = file.seekg(middle).get();
        file.seekp(middle).put(static_cast<char>(byte ^ 1));
    });
}

TEST(Checkpoints, KeepTwoAndFallBackFromADamagedOne) {
    const TemporaryFolder folder;
    const Checkpoints checkpoints(folder.path(), world());
    std::vector<double> state(5000);
    std::iota(state.begin(), state.end(), 0.0);
    for (const int step : {1, 2, 3}) {
        checkpoints.write(step, "the input", [&](StateWriter& writer) {
            writer.write("state", Array::view(state), Replicated{});
        });
    }
    std::vector<std::string> warnings;
    const auto warn = [&](const std::string& message) { warnings.push_back(message); };
    EXPECT_EQ(checkpoints.newest(warn)->step, 3);

    flip_middle_byte(folder.path() / "checkpoints/000003.h5");
    {
        const auto fallback = checkpoints.newest(warn);
        EXPECT_EQ(fallback->step, 2);
        EXPECT_EQ(fallback->input, "the input");
        EXPECT_EQ(fallback->state->read_replicated<double>("state"), state);
        EXPECT_EQ(warnings.size(), 1U);
    }
    flip_middle_byte(folder.path() / "checkpoints/000002.h5");
    EXPECT_TRUE(fails_with(ExitCode::failed, {"no sound checkpoint", "checksum"},
                           [&] { checkpoints.newest(warn); }));
}

TEST(UsersText, StaysTextInCsvAndXml) {
    EXPECT_EQ(csv_line({"-1.5", "a,\"b\"", "=1+1", "plain"}),
              "-1.5,\"a,\"\"b\"\"\",\"'=1+1\",plain\n");
    const Snapshot snapshot{ImagePiece{}, {{"<u>&\"", Array()}}};
    EXPECT_NE(xdmf_grid(snapshot, 0, "a.h5").find("Name=\"&#60;u&#62;&#38;&#34;\""),
              std::string::npos);
}

}  // namespace
}  // namespace morphogen
