//! Beeps, as WAV data.

use std::f64::consts::TAU;

const SAMPLES_PER_SECOND: u32 = 44_100;

/// A sine wave in one channel of 16 bits.
pub fn wav(hertz: u16, milliseconds: u16) -> Vec<u8> {
    let count = u32::from(milliseconds) * SAMPLES_PER_SECOND / 1000;
    let sample = |index| (TAU * f64::from(hertz) * f64::from(index) / f64::from(SAMPLES_PER_SECOND)).sin();
    let samples: Vec<u8> = (0..count).flat_map(|index| ((sample(index) * 16_000.0) as i16).to_le_bytes()).collect();
    let chunk = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let (pcm_in_mono, two_bytes_of_16_bits) = ([1, 0, 1, 0], [2, 0, 16, 0]);
    let format =
        [pcm_in_mono, SAMPLES_PER_SECOND.to_le_bytes(), (SAMPLES_PER_SECOND * 2).to_le_bytes(), two_bytes_of_16_bits];
    chunk(b"RIFF", &[b"WAVE".to_vec(), chunk(b"fmt ", format.as_flattened()), chunk(b"data", &samples)].concat())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_beep_has_a_header_and_two_bytes_for_each_sample() {
        let data = super::wav(440, 10);
        assert_eq!((&data[..4], &data[8..16], &data[36..40]), (&b"RIFF"[..], &b"WAVEfmt "[..], &b"data"[..]));
        assert_eq!(data.len(), 44 + 2 * 441);
    }
}
