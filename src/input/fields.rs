//! Numbers in headers. One that lies beyond the end reads as 0, which no header accepts where it matters.

pub fn u8_at(bytes: &[u8], offset: usize) -> u64 {
    u8::from_le_bytes(field(bytes, offset)).into()
}

pub fn u16_at(bytes: &[u8], offset: usize) -> u64 {
    u16::from_le_bytes(field(bytes, offset)).into()
}

pub fn u32_at(bytes: &[u8], offset: usize) -> u64 {
    u32::from_le_bytes(field(bytes, offset)).into()
}

pub fn u64_at(bytes: &[u8], offset: usize) -> u64 {
    u64::from_le_bytes(field(bytes, offset))
}

pub fn big_u16_at(bytes: &[u8], offset: usize) -> u64 {
    u16::from_be_bytes(field(bytes, offset)).into()
}

pub fn big_u32_at(bytes: &[u8], offset: usize) -> u64 {
    u32::from_be_bytes(field(bytes, offset)).into()
}

pub fn has(bytes: &[u8], offset: usize, magic: &[u8]) -> bool {
    bytes.get(offset..).is_some_and(|rest| rest.starts_with(magic))
}

/// What precedes the first zero.
pub fn until_zero(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

fn field<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    bytes.get(offset..).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; N])
}
