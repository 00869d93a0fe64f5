// On two ranks, writes an array of which the first holds over 2 GiB. Each row is filled with its
// number.

#include <algorithm>
#include <vector>

#include "io/hdf5_handle.hpp"
#include "io/hdf5_library.hpp"
#include "io/hdf5_writer.hpp"
#include "run/mpi_session.hpp"

int main(int /*argc*/, char** argv) {
    using namespace morphogen;
    constexpr std::int64_t columns = 1 << 17;
    constexpr std::int64_t rows = 2050;
    start_hdf5();
    const MpiSession mpi;
    const Communicator world(MPI_COMM_WORLD);
    const IndexRange mine = world.is_root() ? IndexRange{0, rows - 1} : IndexRange{rows - 1, rows};
    std::vector<double> values(mine.size() * columns);
    for (std::int64_t row = 0; row < mine.size(); ++row) {
        std::fill_n(&values[row * columns], columns, mine.begin + row);
    }
    Hdf5Writer file(argv[1], world, Hdf5Writer::Protection::plain);
    file.write("values", Array::view(values), block_of_rows(rows, columns, mine));
    file.finish();
}
