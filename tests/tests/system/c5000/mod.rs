//! The HR_C5000 through its pins, one module a subject.

mod audio;
mod bus;
mod layer_2;
mod radio;
