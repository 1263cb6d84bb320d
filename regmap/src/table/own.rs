//! C6K's own page, which an HR_C6000 does not have.

registers! { Own:
    0x00 IDENTITY r [b'C', b'6', b'K'] "The letters C6K."
    0x03 VERSION r [1] "The version of this page."
    0x08 TEST rw [0x00] "Test modes." {
        [1] MONITOR "Reports each burst as soon as it is decoded, on any timing and colour code, whatever NEXT_SLOT says."
        [0] LOOPBACK "The modulator feeds the receiver, which also listens in sending slots. RF pins and outputs stay idle."
    }
    0x0C FRAMING rw [0x00] "Checks that the chip fills in, beyond those of an HR_C6000." {
        [1] FILL_RC_CHECK "The CRC-7 of a reverse-channel command."
        [0] FILL_BLOCK_CHECKS "The CRC-9, CRC-32 and CRC-16 of the blocks after a data or MBC header."
    }
    0x0E USBD_MASK rw [0x33; 2] "XORed onto a unified single block's CRC, high byte first."
    0x10 BURST_AGE r [0x00; 2] "From the reported burst's centre to its SYS pulse, in periods of 38.4 kHz, high byte first."
    0x12 BURST_INFO r [0x00] "More about the reported burst." {
        [4] TYPE_UNKNOWN "Its slot type could not be read."
        [3] LC_COMPLETE "It completed a valid embedded LC."
        [2] SLOT_TWO "It was in slot 2, if SLOT_KNOWN."
        [1] SLOT_KNOWN "The signal says which slot it was in."
        [0] BUFFER "The slot buffer of RX RAM that has its hard and soft bits."
    }
    0x13 BURST_COUNT r [0x00] "Reports so far, wrapping."
    0x14 ERROR_COUNT r [0x00] "Reports with a failed check so far, wrapping."
}
