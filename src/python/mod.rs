//! `lpbus._native`, on which the package in python/ stands. It sees arrays as their bytes.

mod buffer;
mod codec;
mod command;
mod keywords;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::cli::CommandAllocator;
use crate::error::{Error, ErrorKind};

/// It is only the system's, unless the module is run as the command.
#[global_allocator]
static ALLOCATOR: CommandAllocator = CommandAllocator;

mod exceptions {
    pyo3::import_exception!(lpbus._errors, Error);
    pyo3::import_exception!(lpbus._errors, UsageError);
    pyo3::import_exception!(lpbus._errors, Remark);
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::OutOfMemory => PyMemoryError::new_err(error.to_string()),
            _ => exceptions::Error::new_err((error.to_string(), error.beat(), error.lane())),
        }
    }
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::codec::{NativeDecoder, NativeEncoder, SolvedScheme};
    #[pymodule_export]
    use super::command::{compare_json, design_json, image_json, main, recommend_json};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
