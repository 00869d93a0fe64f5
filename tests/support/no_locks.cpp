// Loaded ahead of the C library, this plays a file system that has no locks.

#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>

namespace {

// As in <fcntl.h>, whose declaration of fcntl would clash with ours.
constexpr int set_lock = 6;
constexpr int set_lock_of_open_file = 37;

int refuse() {
    errno = ENOLCK;
    return -1;
}

}  // namespace

extern "C" int flock(int /*descriptor*/, int /*operation*/) {
    return refuse();
}

extern "C" int fcntl(int descriptor, int request, void* argument) {
    if (request == set_lock || request == set_lock_of_open_file) {
        return refuse();
    }
    return static_cast<int>(syscall(SYS_fcntl, descriptor, request, argument));
}
