//! Building blocks that hold constants, which keep them from deriving `Default`.

/// A struct literal whose other fields, named after the braces, take their default values.
macro_rules! defaults {
    (Self { $($given:ident: $value:expr),* } $($other:ident)*) => {
        Self { $($given: $value,)* $($other: Default::default()),* }
    };
}
