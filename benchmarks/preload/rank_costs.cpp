// Preloaded into each rank, this writes its CPU seconds outside MPI and its peak memory in bytes to
// a file in the folder RANK_COSTS. Where ranks outnumber cores, most time in MPI is spent waiting.

#include <dlfcn.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <ctime>
#include <fstream>
#include <string>

namespace {

double cpu_seconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

struct Costs {
    double seconds_in_mpi = 0;
    int depth = 0;  ///< since MPI may call itself

    ~Costs() {
        const char* folder = std::getenv("RANK_COSTS");
        if (folder != nullptr && seconds_in_mpi > 0) {
            rusage usage{};
            getrusage(RUSAGE_SELF, &usage);
            std::ofstream(std::string(folder) + "/costs." + std::to_string(getpid()))
                << cpu_seconds() - seconds_in_mpi << ' ' << 1024 * usage.ru_maxrss;
        }
    }
} costs;

/// Every argument of Open MPI's functions fits a pointer, and none has more than twelve.
using Word = void*;
using Function = int (*)(Word, Word, Word, Word, Word, Word, Word, Word, Word, Word, Word, Word);

template <class... Words>
int timed(void* function, Words... words) {
    const double start = costs.depth++ == 0 ? cpu_seconds() : 0;
    const int outcome = reinterpret_cast<Function>(function)(words...);
    if (--costs.depth == 0) {
        costs.seconds_in_mpi += cpu_seconds() - start;
    }
    return outcome;
}

}  // namespace

#define TIME(NAME)                                                                            \
    extern "C" int MPI_##NAME(Word a, Word b, Word c, Word d, Word e, Word f, Word g, Word h, \
                              Word i, Word j, Word k, Word l) {                               \
        static void* const function = dlsym(RTLD_NEXT, "MPI_" #NAME);                         \
        return timed(function, a, b, c, d, e, f, g, h, i, j, k, l);                           \
    }

// clang-format off
TIME(Init) TIME(Init_thread) TIME(Finalize)
TIME(Comm_dup) TIME(Comm_split) TIME(Comm_split_type) TIME(Comm_create) TIME(Comm_free)
TIME(Barrier) TIME(Bcast) TIME(Reduce) TIME(Allreduce) TIME(Scan) TIME(Exscan)
TIME(Gather) TIME(Gatherv) TIME(Scatter) TIME(Scatterv) TIME(Allgather) TIME(Allgatherv)
TIME(Alltoall) TIME(Alltoallv) TIME(Reduce_scatter) TIME(Reduce_scatter_block)
TIME(Send) TIME(Recv) TIME(Sendrecv) TIME(Probe) TIME(Iprobe) TIME(Test) TIME(Testall)
TIME(Wait) TIME(Waitall) TIME(Waitany) TIME(Waitsome)
TIME(File_open) TIME(File_close) TIME(File_sync) TIME(File_set_size) TIME(File_set_view)
TIME(File_write_at_all) TIME(File_read_at_all)
    // clang-format on
