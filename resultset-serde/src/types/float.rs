//! Decimals as floats.

use num_bigint::BigUint;

use super::Decimal;

impl Decimal {
    /// The value as a float, if one holds it exactly.
    pub(crate) fn to_exact_f64(&self) -> Option<f64> {
        let scale = self.exponent().unsigned_abs();
        if let Some(coefficient) = self.coefficient_i128()
            && coefficient.unsigned_abs() < 1 << 53
            && (-22..=0).contains(&self.exponent())
        {
            // Dividing by ten is dividing by five, which must be exact, and by two, which is.
            let (coefficient, fives) = (coefficient as i64, 5i64.pow(scale));
            return (coefficient % fives == 0)
                .then(|| (coefficient / fives) as f64 / (1u64 << scale) as f64);
        }
        let nearest: f64 = self.with_text(str::parse).ok()?;
        if nearest == 0.0 || nearest.is_infinite() {
            return (self.coefficient_i128() == Some(0)).then_some(0.0);
        }
        // The value is in a float's range, so the power of ten is not much longer than the entry.
        let (biased, fraction) = (nearest.to_bits() >> 52 & 0x7ff, nearest.to_bits() << 12 >> 12);
        let mut binary = BigUint::from(fraction | u64::from(biased > 0) << 52) << biased.max(1);
        let mut decimal = self.coefficient().into_parts().1 << 1075;
        *if self.exponent() < 0 { &mut binary } else { &mut decimal } *=
            BigUint::from(10u8).pow(scale);
        (binary == decimal).then_some(nearest)
    }
}
