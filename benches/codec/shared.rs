//! Shared libraries, loaded while the benchmark runs.

use crate::rivals::Convert;
use std::ffi::{CStr, CString, c_void};

/// One that is never unloaded.
pub struct SharedLibrary(*mut c_void);

impl SharedLibrary {
    /// The encoder and the decoder that `generated.c` gives one header, for "one" word a call or "all".
    pub fn converts(&self, prefix: &str, size: &str) -> [Convert; 2] {
        // SAFETY: it defines them with the type of a `Convert`.
        ["encode", "decode"]
            .map(|action| unsafe { self.function(&format!("{prefix}_{action}_{size}")) })
    }

    /// Loads the file that an environment variable names, if that is set.
    pub fn named_by(variable: &str) -> Option<Self> {
        let path = std::env::var(variable)
            .ok()
            .filter(|path| !path.is_empty())?;
        let path = CString::new(path).unwrap();
        // SAFETY: the path is terminated.
        let handle = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL) };
        Some(Self(checked(handle)))
    }

    /// # Safety
    /// `F` must be the type of a pointer to that function.
    pub unsafe fn function<F>(&self, name: &str) -> F {
        let name = CString::new(name).unwrap();
        // SAFETY: the library is loaded, the name is terminated, and the type is promised.
        unsafe { std::mem::transmute_copy(&checked(libc::dlsym(self.0, name.as_ptr()))) }
    }
}

fn checked(pointer: *mut c_void) -> *mut c_void {
    // SAFETY: after a failure, `dlerror` gives a terminated text.
    let reason = || unsafe { CStr::from_ptr(libc::dlerror()) };
    assert!(!pointer.is_null(), "{:?}", reason());
    pointer
}
