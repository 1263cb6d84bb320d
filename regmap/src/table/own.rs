//! C6K's own page, which an HR_C6000 does not have.

registers! { Own:
    0x00 IDENTITY r [b'C', b'6', b'K'] "The letters C6K."
    0x03 VERSION r [1] "The version of this page."
    0x07 SAFEGUARDS r [0x01] "What this image checks. It reads 00 in an image that checks nothing." {
        [0] CHECKS_PROGRAMS "Programs and far instructions are checked as they come from the flash."
    }
    0x08 TEST rw [0x00] "Test modes." {
        [1] MONITOR "Reports each burst as soon as it is decoded, on any timing and colour code, whatever NEXT_SLOT says."
        [0] LOOPBACK "The modulator feeds the receiver, which also listens in sending slots. RF pins and outputs stay idle."
    }
    0x09 WATCHDOG rw [0x00] "The transmitter is turned off if this is not written again in so many times 10 ms; 0 never. It then stays off until this is written and register 41, 60 or D5 asks to send."
    0x0A ERRORS r [0x00] "What has gone wrong since RESETn or CLEAR_ERRORS." {
        [4] PROGRAM_DAMAGED "A program or a far instruction came damaged from the flash. It was not run, and whatever was being sent has ended."
        [3] FEATURE_MISSING "The registers called for something else that this image lacks."
        [2] VOCODER_MISSING "They called for a vocoder port that is not in this image."
        [1] PROGRAM_MISSING "They called for a program that is not in the flash."
        [0] WATCHDOG_FIRED "The watchdog turned the transmitter off."
    }
    0x0B CLEAR_ERRORS w [0x00] "Each 1 clears that bit of ERRORS."
    0x0C FRAMING rw [0x00] "Checks that the chip fills in, beyond those of an HR_C6000." {
        [1] FILL_RC_CHECK "The CRC-7 of a reverse-channel command."
        [0] FILL_BLOCK_CHECKS "The CRC-9, CRC-32 and CRC-16 of the blocks after a data or MBC header."
    }
    0x0E USBD_MASK rw [0x33; 2] "XORed onto a unified single block's CRC, high byte first."
    0x10 BURST_AGE r [0x00; 2] "From the reported burst's centre to its SYS pulse, in periods of 38.4 kHz, high byte first."
    0x12 BURST_INFO r [0x00] "More about the reported burst." {
        [6:5] BURST_SOURCE "On an HR_C5000, which has no register 5F: whose sync word it had, as SYNC_SOURCE."
        [4] TYPE_UNKNOWN "Its slot type could not be read."
        [3] LC_COMPLETE "It completed a valid embedded LC."
        [2] SLOT_TWO "It was in slot 2, if SLOT_KNOWN."
        [1] SLOT_KNOWN "The signal says which slot it was in."
        [0] BUFFER "The slot buffer of RX RAM that has its hard and soft bits."
    }
    0x13 BURST_COUNT r [0x00] "Reports so far, wrapping."
    0x14 ERROR_COUNT r [0x00] "Reports with a failed check so far, wrapping."
    0x18 SQUELCH rw [0x00] "FM: lets the chip close the speaker by itself." {
        [7] SQUELCH_NEEDS_TONE "It stays closed unless the CTCSS tone or DCS code is detected."
        [6:0] SQUELCH_THRESHOLD "It opens when SQUELCH_LEVEL is below 64 times this, and closes above 80 times; 0 ignores the level."
    }
    0x19 SQUELCH_STATUS r [0x00] "FM: what SQUELCH has decided." {
        [0] SQUELCH_OPEN "FM audio passes. It does not while the chip sends, or follows a DMR signal."
    }
    0x1A FM_BUFFER r [0x00] "FM: the sample buffers in frame RAM." {
        [0] FINISHED_HALF "The half that the chip last filled or sent."
    }
    0x20 PORT_STATUS r [0x00] "The vocoder port. All of it is 0 in an image that has none." {
        [6:4] FITTED_PORT "1 AMBE-3000, 2 AMBE-1000, 3 AMBE-2000, 4 CMX638."
        [3] ENCODING "The encoder runs."
        [2] DECODING "The decoder runs."
        [1] VOICE_WAITING "There is voice that has been neither sent nor looped back."
        [0] ENCODED_TOGGLE "Flips when the encoder has completed a burst."
    }
    0x28 TALK_LIMIT rw [180] "Layer 3: a voice call is cut off after this many seconds; 0 for never."
    0x29 ANSWER_WAIT rw [6] "Layer 3: how long a call request waits for its answer, in frames of 60 ms."
    0x2A WAKE_WAIT rw [6] "Layer 3: how long a wake-up waits for the repeater, in frames."
    0x2B ATTEMPTS rw [0x22] "Layer 3: how often the chip tries. 0 counts as 1." {
        [7:4] WAKE_ATTEMPTS "To wake a repeater."
        [3:0] CALL_ATTEMPTS "To have a call request answered."
    }
    0x2C HOLD_OFF rw [33] "Layer 3: how long a retry or a polite response waits for a busy channel, in frames."
    0x2D RESPONSE_WAIT rw [12] "Layer 3: how long a confirmed packet waits for its response, in frames."
    0x2E PACKET_ATTEMPTS rw [8] "Layer 3: how often it is sent at most. 0 counts as 1."
    0x2F PACKET_LIMIT rw [60] "Layer 3: it is not sent again after this many seconds; 0 for no limit."
    0x30 HEARD_CTCSS r [0x00] "FM: the index of the CTCSS tone on the air, whatever SIGNALLING says; 0 for none."
    0x31 HEARD_DCS r [0x00] "FM: the DCS code on the air, whatever SIGNALLING says. Of codes that are the same on air, the lowest." {
        [7] DCS_HEARD "There is one."
        [0] HEARD_DCS_HIGH "Its bit 8."
    }
    0x32 HEARD_DCS_LOW r [0x00] "Its bits 7:0."
    0x33 HEARD_DTMF r [0x00] "FM: DTMF digits as soon as they begin, while DTMF_ON is set." {
        [7:4] DIGIT_COUNT "Digits so far, wrapping."
        [3:0] LAST_DIGIT "The latest."
    }
    0x34 ADDED_SUBTONE rw [0x00, 0x01] "FM: the CTCSS index or DCS code to send when SIGNALLING also selects in-band tones, which then have TX_TONES. High byte first."
    0x36 ADDED_DEVIATION rw [0x0D] "Its deviation, 27 Hz a step."
}
