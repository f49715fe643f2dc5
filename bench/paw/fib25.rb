# The twin of fib25.paw. It prints the result, then the processor time that the calls alone took.
def fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2)

started = Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID)
puts fib(25)
warn Process.clock_gettime(Process::CLOCK_PROCESS_CPUTIME_ID) - started
