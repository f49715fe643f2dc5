//! CRCs, BASE64 and AES-128, over strings, arrays of bytes and long strings.

use crate::choices::{choice, choices};
use crate::long_strings::LongString;
use crate::operands::{bytes_of, bytes_or_negatives_of, store_bytes_in};
use aes::Aes128;
use aes::cipher::{BlockDecrypt, BlockEncrypt, KeyInit};
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use hotline_board::FirmwareFault;
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Runtime, Value, command, fail, fault, function, pure,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("MATH({CRC8|CRC12|CRC16|CRC32} data? [, length%, polynomial%, start%, end%, reverse_in%, \
        reverse_out%])",
        Returns::Int, "The CRC of a string or of an array of bytes.", crc)
        .with_fault(FirmwareFault::NeedsVariable),
    function("MATH(BASE64 {ENCODE|DECODE} data?, &result)", Returns::Int,
        "Converts a string or an array of bytes, and gives the result's length.", base64_of_bytes)
        .with_fault(FirmwareFault::NeedsVariable),
    command("LONGSTRING BASE64 {ENCODE|DECODE} source(), target()", "Converts a long string.",
        base64_of_long),
    command("MATH AES128 {ENCRYPT|DECRYPT} {ECB|CBC|CTR} key?, data?, &result [, vector?]",
        "Encrypts or decrypts a string or an array of bytes. CBC and CTR put the vector first.",
        aes_of_bytes)
        .with_fault(FirmwareFault::NeedsVariable),
    command("LONGSTRING AES128 {ENCRYPT|DECRYPT} {ECB|CBC|CTR} key?, source(), target() [, \
        vector?]",
        "Encrypts or decrypts a long string. CBC and CTR put the vector first.", aes_of_long)
        .with_fault(FirmwareFault::NeedsVariable),
];

choices! { enum Crc { Bits8 = "CRC8", Bits12 = "CRC12", Bits16 = "CRC16", Bits32 = "CRC32" } }
choices! { enum Base64Action { Encode = "ENCODE", Decode = "DECODE" } }
choices! { enum CipherAction { Encrypt = "ENCRYPT", Decrypt = "DECRYPT" } }
choices! { enum CipherMode { Ecb = "ECB", Cbc = "CBC", Ctr = "CTR" } }

fn crc(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let (width, default_polynomial) = match choice(args, 0) {
        Some(Crc::Bits8) | None => (8, 0x07),
        Some(Crc::Bits12) => (12, 0x80D),
        Some(Crc::Bits16) => (16, 0x1021),
        Some(Crc::Bits32) => (32, 0x04C1_1DB7_i64),
    };
    let length = if args.has(2) {
        Some(args.int_in(2, 1, i32::MAX.into())? as usize)
    } else {
        None
    };
    let bytes = bytes_or_negatives_of(runtime, args, 1, length)?;
    // The register is kept at the top of a word, whatever its width.
    let max = (1 << width) - 1;
    let spare_bits: u32 = 32 - width;
    let polynomial = (args.int_in_or(3, 0, max, default_polynomial)? as u32) << spare_bits;
    let mut register = (args.int_in(4, 0, max)? as u32) << spare_bits;
    let final_xor = args.int_in(5, 0, max)?;
    let reverses_input = args.int_in(6, 0, 1)? == 1;
    let reverses_output = args.int_in(7, 0, 1)? == 1;
    for byte in bytes {
        let byte = if reverses_input {
            byte.reverse_bits()
        } else {
            byte
        };
        register ^= u32::from(byte) << 24;
        for _ in 0..8 {
            register = (register << 1) ^ ((register >> 31) * polynomial);
        }
    }
    let remainder = if reverses_output {
        register.reverse_bits()
    } else {
        register >> spare_bits
    };
    Ok((i64::from(remainder) ^ final_xor).into())
}

fn base64(runtime: &Runtime, args: &Arguments, bytes: &[u8]) -> Result<Vec<u8>> {
    const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent);
    const CODEC: GeneralPurpose = GeneralPurpose::new(&base64::alphabet::STANDARD, LENIENT);
    // Decoding needs the most memory: it holds the digits without their spaces, and the result.
    runtime.check_room_for_copies(2 * bytes.len())?;
    if choice(args, 0) == Some(Base64Action::Encode) {
        return Ok(CODEC.encode(bytes).into_bytes());
    }
    let mut digits = bytes.to_vec();
    digits.retain(|byte| !byte.is_ascii_whitespace() && *byte != 0);
    CODEC
        .decode(digits)
        .map_err(|_| fault("Invalid BASE64 data"))
}

fn base64_of_bytes(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let result = base64(runtime, args, &bytes_of(runtime, args, 1, None)?)?;
    store_bytes_in(runtime, args, 2, &result)?;
    Ok((result.len() as i64).into())
}

fn base64_of_long(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = LongString::of(runtime, args, 1)?.bytes(runtime.memory());
    let result = base64(runtime, args, source)?;
    LongString::of(runtime, args, 2)?.assign(runtime.memory_mut(), &result)
}

type Block = [u8; 16];

fn block_at(runtime: &Runtime, args: &Arguments, at: usize, name: &str) -> Result<Block> {
    bytes_of(runtime, args, at, None)?
        .try_into()
        .map_err(|_| fault(format!("{name} must be 16 elements long")))
}

fn xor(block: &mut Block, with: Block) {
    for (byte, other) in block.iter_mut().zip(with) {
        *byte ^= other;
    }
}

fn aes(runtime: &mut Runtime, args: &Arguments, mut data: Vec<u8>) -> Result<Vec<u8>> {
    let encrypts = choice(args, 0) == Some(CipherAction::Encrypt);
    let mode = choice(args, 1).unwrap_or(CipherMode::Ecb);
    let cipher = Aes128::new(&block_at(runtime, args, 2, "Key")?.into());
    if !data.len().is_multiple_of(16) {
        fail!("input must be multiple of 16 elements long");
    }
    if mode == CipherMode::Ecb {
        for block in data.as_chunks_mut::<16>().0 {
            if encrypts {
                cipher.encrypt_block(block.into())
            } else {
                cipher.decrypt_block(block.into())
            }
        }
        return Ok(data);
    }
    if encrypts {
        data.splice(0..0, initialisation_vector(runtime, args)?);
    }
    let Some((&mut vector, blocks)) = data.as_chunks_mut().0.split_first_mut() else {
        fail!("input must start with the initialisation vector");
    };
    if mode == CipherMode::Cbc {
        chain_blocks(&cipher, encrypts, vector, blocks);
    } else {
        mask_by_counter(&cipher, vector, blocks);
    }
    Ok(if encrypts { data } else { data.split_off(16) })
}

fn initialisation_vector(runtime: &mut Runtime, args: &Arguments) -> Result<Block> {
    if args.has(5) {
        return block_at(runtime, args, 5, "Initialisation vector");
    }
    Ok(std::array::from_fn(|_| runtime.random_mut().bits() as u8))
}

fn chain_blocks(cipher: &Aes128, encrypts: bool, mut previous: Block, blocks: &mut [Block]) {
    for block in blocks {
        if encrypts {
            xor(block, previous);
            cipher.encrypt_block(block.into());
            previous = *block;
        } else {
            let mask = std::mem::replace(&mut previous, *block);
            cipher.decrypt_block(block.into());
            xor(block, mask);
        }
    }
}

fn mask_by_counter(cipher: &Aes128, first: Block, blocks: &mut [Block]) {
    for (block, number) in blocks.iter_mut().zip(0..) {
        let mut mask = u128::from_be_bytes(first)
            .wrapping_add(number)
            .to_be_bytes();
        cipher.encrypt_block((&mut mask).into());
        xor(block, mask);
    }
}

fn aes_of_bytes(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let result = aes(runtime, args, bytes_of(runtime, args, 3, None)?)?;
    store_bytes_in(runtime, args, 4, &result)
}

fn aes_of_long(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let data = LongString::of(runtime, args, 3)?.bytes(runtime.memory());
    // Adding or removing the vector takes a second copy.
    runtime.check_room_for_copies(2 * data.len())?;
    let data = data.to_vec();
    let result = aes(runtime, args, data)?;
    LongString::of(runtime, args, 4)?.assign(runtime.memory_mut(), &result)
}
