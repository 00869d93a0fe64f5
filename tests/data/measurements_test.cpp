#include "data/measurements.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/error.hpp"

namespace morphogen {
namespace {

/// The table in one line, or the message that refuses it.
std::string read(const std::string& bytes, const std::vector<std::string>& wanted = {}) {
    try {
        const Measurements measured = parse_measurements(bytes, wanted);
        std::string text;
        for (const auto& [name, values] : measured.columns) {
            for (std::size_t row = 0; row < values.size(); ++row) {
                text += std::isnan(values[row])
                            ? ""
                            : fmt::format("{}({})={} ", name, measured.times[row], values[row]);
            }
        }
        return text;
    } catch (const InputError& error) {
        return error.what();
    }
}

std::string as_utf16(const std::string& text) {
    std::string bytes = "\xFF\xFE";
    for (const char letter : text) {
        bytes += {letter, '\0'};
    }
    return bytes;
}

TEST(Measurements, AreTheSameHoweverTheyWereSaved) {
    for (const std::string& bytes : std::vector<std::string>{
             "time,a,b\n0.5,1.25,2\n1,,-3\n",
             "\xEF\xBB\xBFTime,a,b\r\n0.5,1.25,2\r\n1,NA,-3",
             "time,a,b\r0.5,1.25,2\r1,#N/A,\342\210\2223\r",
             "sep=;\nTIME;a;b\n0,5;1,25;2\n;;\n\n1;;-3\n2;;\n",
             "time;a;b\n0.5;1.25;2\n1;;-3\n",
             as_utf16("time\ta\tb\r\n0,5\t1,25\t2\r\n1\t\t-3\r\n"),
             "Time course, plate 7, 2024\n\ntime,a,b\n5e-1,1.25E+00,2\n1,nan,-3\n",
             "Growth over time; 3 plates\ntime,a,b,,\n0.5,1.25,2,,\n1,,-3,,\n",
             ";;;\n;time;a;b\n;0,5;1,25;2\n;1;;-3\n",
             "time,a,b\n\"0,5\",\"1,25\",2\n1,,-3\n",
             "\"\",\"time\",\"a\",\"b\"\n\"1\",0.5,1.25,2\n\"2\",1,NA,-3\n",
             "step,time,a,b\n7,0.5,1.25,2\n9,1,,-3\n",
             "a,b,t\n1.25,2,0.5\n,-3,1\n",
             "# time a b\n0.5 1.25 2\n# the probe broke\n1 nan -3\n",
             "# time,a,b\n0.5,1.25,2\n1,,-3\n",
             "Time (h), a [mM], b, notes\n0.5, 1.25, 2, \"fine, really\"\n1, , -3\n",
             "time,note,a,b\n0.5,\"two\nlines, \"\"both\"\"\",1.25,2\n1,,,-3\n",
             "time,note,a,b\n0.5,dish of 5\",1.25,2\n1,\"ditto,,-3\n",
             "time\tnote\ta\tb\n0.5\tdish of 5\"\t1.25\t2\n1\tof 6\"\t\t-3\n",
             "\"Time\r\n(h)\",\"a\r\n(mM)\",b\r\n0.5,1.25,2\r\n1,,-3\r\n",
             "time,note,a,b\n0.5,\",1.25,2\n1,\",,-3\n",
             "time;a;b\nh;mM;mM\n0,5;1,25;2\n1;-;-3\n",
         }) {
        EXPECT_EQ(read(bytes), "a(0.5)=1.25 b(0.5)=2 b(1)=-3 ") << bytes;
    }
}

TEST(Measurements, KeepRepeatedTimesAndChosenColumns) {
    EXPECT_EQ(read("time,A,a_sd,pH\n2,1,0.1,7\n1,3,0.2,x\n2,4,0.1,7\n", {"a"}),
              "A(2)=1 A(1)=3 A(2)=4 a_sd(2)=0.1 a_sd(1)=0.2 a_sd(2)=0.1 ");
}

TEST(Measurements, AreRefusedWithTheCauseIfInDoubt) {
    for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
             {"", "no column named time"},
             {"0,1\n1,2\n", "no column named time"},
             {"time,a\n", "no column named time"},
             {"time,a\n0:30,1\n1:00,2\n", "no column named time with plain numbers"},
             {"time,a\n0,5,1,25\n", "line 2: it has 4 cells, but the header names 2"},
             {"time;a\n1;1.250\n2;2.500\n", "line 2: in \"1;1.250\", the '.' may mark decimals or"},
             {"time,a\n1,\"1,250\"\n2,0.5\n", "decimals or thousands"},
             {"time;a\n1;1.250,5\n2;3\n", "line 2: \"1.250,5\" is not a plain number"},
             {"time,a\n1,2\n2,<0.1\n", "line 3: \"<0.1\" is not a plain number"},
             {"time,a\n1,2\n2,#DIV/0!\n", "line 3: \"#DIV/0!\" is not a plain number"},
             {"time,a\n1,2\n#REF!,3\n", "line 3: \"#REF!\" is not a plain number"},
             {"time,a,note\n1,2,\"x\ny\"\n2,z\n", "line 4: \"z\" is not a plain number"},
             {"time,a\n1,2\n2,inf\n", "line 3: \"inf\" is not a plain number"},
             {"time,a\n1,2\nmean,2\n", "line 3: \"mean\" is not a plain number"},
             {"time,a\n1,2\ntime,b\n1,5\n", "line 3"},
             {"time,a\n1,2\n,3\n", "line 3: it has measurements, but no time"},
             {"time,a\n-1,2\n", "line 2: its time is before 0"},
             {"time,a,a\n1,2,3\n", "two columns are named \"a\""},
             {"time,a,Time,b\n1,2,3,4\n", "two columns are named \"Time\""},
             {"time,,b\n1,2,3\n", "column 2 has numbers, but no name"},
             {"time a b\n1 2 3\n2 4\n", "line 3: it has 2 cells"},
             {"time,a\n1,low\n", "no column but the time has plain numbers"},
             {"time,a,b\n1,5%,2\n2,7%,3\n", "line 2: \"5%\" is not a plain number"},
             {"PK\x03\x04 workbook", "save its sheet as CSV"},
         }) {
        EXPECT_NE(read(bytes).find(cause), std::string::npos) << bytes << " gives " << read(bytes);
    }
}

}  // namespace
}  // namespace morphogen
