// The values that are read. More kinds of picture are in models/test_picture_domains.py.

#include <png.h>
#include <tiffio.h>

#include <fstream>

#include "data/data_field.hpp"
#include "support/helpers.hpp"

namespace morphogen {
namespace {

constexpr Vector3 low{-1, -0.5, 0};
constexpr Vector3 high{1, 0.5, 0};

/// The root writes the file, under a name that does not give its format away.
DataField field_from(const std::function<void(const std::string&)>& write) {
    const TemporaryFolder folder;
    const std::string path = folder.path() / "measured";
    world().on_root([&] { write(path); });
    return {path, "in.toml:3: data.I.file", world()};
}

template <class Sample>
DataField png_field(unsigned columns, unsigned rows, unsigned format,
                    const std::vector<Sample>& samples) {
    return field_from([&](const std::string& path) {
        png_image image{};
        image.version = PNG_IMAGE_VERSION;
        image.width = columns;
        image.height = rows;
        image.format = format;
        png_image_write_to_file(&image, path.c_str(), 0, samples.data(), 0, nullptr);
    });
}

DataField text_field(const std::string& text) {
    return field_from([&](const std::string& path) { std::ofstream(path) << text; });
}

/// Black, but for the top left quarter of its width and of its height.
DataField corner_light(std::uint8_t level = 255) {
    std::vector<std::uint8_t> samples(32);
    samples[0] = samples[1] = level;
    return png_field(8, 4, PNG_FORMAT_GRAY, samples);
}

TEST(DataFields, LayAPictureOverTheBoxWithItsFirstRowAtTheTop) {
    const DataField field = corner_light();
    EXPECT_EQ(field.mean_near({-1, 0.5, 0}, 0.1, low, high), 1);
    EXPECT_EQ(field.mean_near({-7, 9, 0}, 0, low, high), 1);
    EXPECT_EQ(field.mean_near({-1, -0.5, 0}, 0.1, low, high), 0);
    EXPECT_EQ(field.mean_near({1, 0.5, 0}, 0.1, low, high), 0);
    EXPECT_NEAR(field.mean_near({-0.5, 0.25, 0}, 0.1, low, high), 0.25, 1e-14);
    EXPECT_NEAR(field.mean_near({}, 10, low, high), 0.0625, 1e-14);
    EXPECT_NEAR(field.mean_near({-0.9, 0, 0}, 0.1, {-1, 0, 0}, {1, 0, 0}), 0.25, 1e-14);
    EXPECT_TRUE(field.warnings().empty());
}

TEST(DataFields, KeepTheAmountOnCoarseAndFineMeshes) {
    const DataField field = corner_light();
    for (const int rows : {1, 3, 7, 50}) {
        const double width = 1.0 / rows;
        double amount = 0;
        for (int row = 0; row <= rows; ++row) {
            for (int column = 0; column <= 2 * rows; ++column) {
                const double area =
                    width * width / (row % rows == 0 ? 2 : 1) / (column % (2 * rows) == 0 ? 2 : 1);
                amount += area * field.mean_near(low + width * Vector3{1.0 * column, 1.0 * row, 0},
                                                 width, low, high);
            }
        }
        EXPECT_NEAR(amount, 0.125, 1e-13);
    }
}

TEST(DataFields, HaveAFingerprintOfTheirValues) {
    EXPECT_EQ(corner_light().fingerprint(), corner_light().fingerprint());
    EXPECT_NE(corner_light().fingerprint(), corner_light(254).fingerprint());
    EXPECT_EQ(text_field("0,1.5\n").fingerprint(), text_field("x;c\n0;1,5\n").fingerprint());
    EXPECT_NE(text_field("0,1.5\n").fingerprint(), text_field("0,1.6\n").fingerprint());
}

TEST(DataFields, KeepSixteenBitsAndLayColoursOverBlack) {
    const DataField deep = png_field<std::uint16_t>(1, 1, PNG_FORMAT_LINEAR_Y, {258});
    EXPECT_EQ(deep.mean_near({}, 1, low, high), 258 / 65535.0);
    const DataField green = png_field<std::uint8_t>(1, 1, PNG_FORMAT_RGBA, {0, 255, 0, 51});
    EXPECT_NEAR(green.mean_near({}, 1, low, high), 0.587 * 0.2, 1e-5);
    ASSERT_EQ(green.warnings().size(), 1);
    EXPECT_TRUE(green.warnings()[0].ends_with("count as black"));
}

TEST(DataFields, ReadTiffInTilesAndPlanesWithTheHighByteFirst) {
    const auto level = [](int column, int row) { return 1000 * column + row; };
    const DataField field = field_from([&](const std::string& path) {
        TIFF* tiff = TIFFOpen(path.c_str(), "wb");
        for (const auto& [tag, value] : {std::pair(TIFFTAG_IMAGEWIDTH, 20),
                                         {TIFFTAG_IMAGELENGTH, 18},
                                         {TIFFTAG_BITSPERSAMPLE, 16},
                                         {TIFFTAG_SAMPLESPERPIXEL, 3},
                                         {TIFFTAG_TILEWIDTH, 16},
                                         {TIFFTAG_TILELENGTH, 16},
                                         {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB},
                                         {TIFFTAG_PLANARCONFIG, PLANARCONFIG_SEPARATE}}) {
            TIFFSetField(tiff, tag, value);
        }
        for (int tile = 0; tile < 12; ++tile) {
            std::vector<std::uint16_t> samples(256);
            for (int at = 0; at < 256 && tile / 4 == 1; ++at) {  // only the green plane
                samples[at] = level(tile % 2 * 16 + at % 16, tile / 2 % 2 * 16 + at / 16);
            }
            TIFFWriteEncodedTile(tiff, tile, samples.data(), 512);
        }
        TIFFClose(tiff);
    });
    for (int row = 0; row < 18; ++row) {
        for (int column = 0; column < 20; ++column) {
            EXPECT_NEAR(65535 * field.mean_near({column + 0.5, 17.5 - row, 0}, 0, {}, {20, 18, 0}),
                        0.587 * level(column, row), 0.501);
        }
    }
}

TEST(DataFields, InterpolateATableHoweverItWasSaved) {
    const std::string plain = "x,value\n-1,2.5\n0.5,4\n1,3\n";
    std::string wide = "\xFF\xFE";
    for (const char letter : plain) {
        wide += {letter, '\0'};
    }
    for (const std::string& text : std::vector<std::string>{
             plain, wide, "-1,2.5\n0.5,4\n1,3", "\xEF\xBB\xBF-1;2,5\r\n0,5;4\r\n1;3\r\n;\r\n",
             "sep=;\nMy gradient\n\nx (mm);c\n1;3\n0.5;4\n-1;2.5\n", "-1\t2,5\n0,5\t4\n1\t3\n",
             "# saved by NumPy\n-1e0  2.5\n 5e-1 4\n 1 3\n", "-1, 2.5\n0.5, 4\n1, 3\n",
             "\"x\",\"c\"\n\"-1\",\"2,5\"\n\"0,5\",4\n1,3\n", "c,x\n2.5,-1\n4,0.5\n3,1\n",
             ",x,c,\n,-1,2.5,\n,0.5,4,\n,1,3,\n"}) {
        const DataField field = text_field(text);
        for (const auto& [x, value] : {std::pair(-9.0, 2.5), {0, 3.5}, {0.75, 3.5}, {9, 3}}) {
            EXPECT_NEAR(field.mean_near({x, 0, 0}, 0.1, low, high), value, 1e-14) << text;
        }
    }
}

TEST(DataFields, RefuseWhatIsAmbiguousOrDamagedOnAllRanks) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"0;1.234\n1;2.500\n", "decimals or thousands"},
        {"0\t1,234\n1\t5\n", "decimals or thousands"},
        {"0;0,5\n1;1.25\n", "line 2"},
        {"0,5,1,5\n1,5,2,5\n", "4 columns"},
        {"value\n0,5\n1,5\n", "names one column"},
        {"0,n/a\n1,2\n", "line 1: \"n/a\" is not a plain number"},
        {"0,1\n#N/A,2\n", "line 2: \"#N/A\""},
        {"0,1\n1,nan\n", "line 2"},
        {"0,1\n1\n", "1 column"},
        {"0,1\n0,2\n", "x = 0 stands in two rows"},
        {"", "no rows of numbers"},
        {"\x89PNG\r\n\x1A\n", "damaged or cut short"}};
    for (const auto& one : cases) {
        EXPECT_TRUE(fails_with(ExitCode::bad_input, {"data.I.file", "measured", one.second},
                               [&] { text_field(one.first); }));
    }
    EXPECT_TRUE(fails_with(ExitCode::bad_input, {"cannot read it"},
                           [] { field_from([](const std::string&) {}); }));
}

}  // namespace
}  // namespace morphogen
