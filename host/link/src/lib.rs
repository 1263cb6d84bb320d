//! Links from a PC to a C6K board over FTDI.
