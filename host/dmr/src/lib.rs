//! DMR messages and reference codecs.
