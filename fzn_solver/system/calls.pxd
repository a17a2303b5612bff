# The system calls of threads that have no GIL. None allocates. `calls.pyi` mirrors this file.

cdef extern from * nogil:
    """
    #include <cerrno>
    #include <climits>
    #include <csignal>

    namespace calls {
    using Size = long long;
    using Listener = void (*)(int);
    }

    #ifdef _WIN32
    #define NOMINMAX 1
    #define WIN32_LEAN_AND_MEAN
    #include <windows.h>
    #include <psapi.h>
    #include <io.h>

    namespace calls {
    static HANDLE handle_of(int file) { return (HANDLE)(file < 0 ? -1 : _get_osfhandle(file)); }

    static Size write_some(int file, const char* text, Size size) {
        DWORD written;
        if (!WriteFile(handle_of(file), text, (DWORD)size, &written, NULL)) {
            DWORD cause = GetLastError();
            errno = cause == ERROR_NO_DATA || cause == ERROR_BROKEN_PIPE
                || cause == ERROR_PIPE_NOT_CONNECTED ? EPIPE : cause == ERROR_DISK_FULL ? ENOSPC : EIO;
            return -1;
        }
        errno = EAGAIN;
        return written ? (Size)written : -1;
    }

    // A read that waits would hold up each DLL that looks at standard input as it is loaded.
    static void await_end(int pipe) {
        while (PeekNamedPipe(handle_of(pipe), NULL, 0, NULL, NULL, NULL)) Sleep(20);
    }

    // `_exit` would run the DLLs' clean-up, which may wait for a thread that it has just ended.
    static void exit_now(int status) { TerminateProcess(GetCurrentProcess(), status); }

    static void end_process(int id) {
        HANDLE process = OpenProcess(PROCESS_TERMINATE, FALSE, id);
        if (process) TerminateProcess(process, 1), CloseHandle(process);
    }

    static Listener listener;
    static BOOL WINAPI on_console_event(DWORD event) {
        listener(event == CTRL_C_EVENT ? SIGINT : SIGTERM);
        if (event > CTRL_BREAK_EVENT) Sleep(INFINITE);  // the console closes when we return
        return TRUE;
    }
    static void on_stop_request(Listener given) {
        listener = given;
        SetConsoleCtrlHandler(on_console_event, TRUE);
        SetConsoleCtrlHandler(NULL, FALSE);  // our parent may have had Ctrl-C ignored
    }

    static PROCESS_MEMORY_COUNTERS counters_of(int id) {
        PROCESS_MEMORY_COUNTERS counters = {};
        HANDLE process = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, FALSE, id);
        if (process) K32GetProcessMemoryInfo(process, &counters, sizeof counters), CloseHandle(process);
        return counters;
    }
    static MEMORYSTATUSEX machine() {
        MEMORYSTATUSEX status = {sizeof status};
        GlobalMemoryStatusEx(&status);
        return status;
    }
    static Size resident_size(int id) { return counters_of(id).WorkingSetSize; }
    static Size peak_size() { return counters_of(GetCurrentProcessId()).PeakWorkingSetSize; }
    static Size machine_size() { return machine().ullTotalPhys; }
    static Size free_size() {
        MEMORYSTATUSEX now = machine();
        return now.ullAvailPhys > now.ullAvailPageFile ? now.ullAvailPhys : now.ullAvailPageFile;
    }
    static Size address_limit() { return LLONG_MAX; }
    static Size data_limit() { return LLONG_MAX; }
    static Size read_report(const char*, char*, Size) { return 0; }
    }

    #else
    #include <fcntl.h>
    #include <sys/resource.h>
    #include <unistd.h>
    #ifdef __APPLE__
    #include <libproc.h>
    #endif

    namespace calls {
    static Size write_some(int file, const char* text, Size size) { return write(file, text, size); }
    static void await_end(int pipe) { for (char byte; read(pipe, &byte, 1) < 0 && errno == EINTR;); }
    static void exit_now(int status) { _exit(status); }
    static void end_process(int id) { kill(id, SIGKILL); }
    static void on_stop_request(Listener given) { signal(SIGINT, given), signal(SIGTERM, given); }

    static Size soft_limit(int kind) {
        rlimit limit;
        return getrlimit(kind, &limit) || limit.rlim_cur > LLONG_MAX ? LLONG_MAX : limit.rlim_cur;
    }
    static Size most_resident() { rusage used; getrusage(RUSAGE_SELF, &used); return used.ru_maxrss; }
    static Size machine_size() { return (Size)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE); }
    static Size free_size() { return -1; }
    static Size address_limit() { return soft_limit(RLIMIT_AS); }
    static Size data_limit() { return soft_limit(RLIMIT_DATA); }

    #ifdef __APPLE__
    static Size resident_size(int id) {
        rusage_info_v0 used;
        return proc_pid_rusage(id, RUSAGE_INFO_V0, (rusage_info_t*)&used) ? 0 : used.ri_resident_size;
    }
    static Size peak_size() { return most_resident(); }
    static Size read_report(const char*, char*, Size) { return 0; }
    #else
    static Size resident_size(int) { return 0; }
    static Size peak_size() { return most_resident() * 1024; }
    static Size read_report(const char* path, char* text, Size size) {
        int file = open(path, O_RDONLY | O_CLOEXEC);
        if (file < 0) return 0;
        size = read(file, text, size);
        close(file);
        return size < 0 ? 0 : size;
    }
    #endif
    }
    #endif
    """
    ctypedef long Size "calls::Size"  # of bytes; see `Value` for its rank

    # As POSIX's `write`: it translates no newline, and sets `errno`.
    Size write_some "calls::write_some"(int file, const char* text, Size size)
    # Of a pipe into which nobody writes.
    void await_end "calls::await_end"(int pipe)
    void exit_now "calls::exit_now"(int status)
    void end_process "calls::end_process"(int id)
    # The listener gets SIGINT or SIGTERM, in any thread. MiniZinc on Windows sends Ctrl-C to its
    # console, both at its time limit and for the IDE's Stop.
    void on_stop_request "calls::on_stop_request"(void (*)(int) noexcept nogil)

    # Linux reports on memory in files; the other systems have none, and answer the calls below.
    Size read_report "calls::read_report"(const char* path, char* text, Size size)
    Size resident_size "calls::resident_size"(int id)  # 0 if unknown
    Size free_size "calls::free_size"()  # of the machine, with swap; -1 if unknown
    Size peak_size "calls::peak_size"()
    Size machine_size "calls::machine_size"()
    Size address_limit "calls::address_limit"()  # what `ulimit -v` sets
    Size data_limit "calls::data_limit"()  # and `ulimit -d`
