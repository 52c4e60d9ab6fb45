//! Between a recording and the contents of its frames, so that a mutation need not guess a checksum.

const FORMAT_1: &[u8] = b"MANETREC\0\x01";

/// A recording with a sound frame around each of `contents`.
pub fn frame<'a>(contents: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
    let (mut file, mut check) = (FORMAT_1.to_vec(), crc32fast::Hasher::new());
    for content in contents {
        for part in [&(content.len() as u32).to_be_bytes(), content] {
            check.update(part);
            file.extend_from_slice(part);
            file.extend(check.clone().finalize().to_be_bytes());
        }
    }
    file
}

/// The contents of the frames of a sound recording.
pub fn contents(file: &[u8]) -> Vec<&[u8]> {
    let (mut contents, mut rest) = (Vec::new(), &file[FORMAT_1.len()..]);
    while let Some(length) = rest.first_chunk() {
        let (content, after) = rest[8..].split_at(u32::from_be_bytes(*length) as usize);
        contents.push(content);
        rest = &after[4..];
    }
    contents
}
