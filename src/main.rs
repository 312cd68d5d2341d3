//! The `xstitch` command.

mod cli;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay`, which the bindings leave unnamed.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;

fn main() -> std::process::ExitCode {
    // Freed memory would stay for a second, and add a fifth to the peak of long work.
    // SAFETY: no other thread runs yet, and the call takes no pointers.
    unsafe { libmimalloc_sys::mi_option_set_default(PURGE_DELAY, 50) };
    let status = xstitch::platform::on_deep_stack(cli::main);
    // At exit it would hand back each free page by itself, which the system is about to do at once.
    // SAFETY: the call takes no pointers, and only stores a number that other threads may read.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, -1) };
    status
}
