//! Sines and cosines from tables or polynomials, on as little of a turn as is worth the logic of its symmetries.

use cordicc_datapath::{Builder, Id, Range};
use cordicc_device::{Dsp, Method};
use cordicc_methods::{Goal, Offer, Target, inline, offers};
use cordicc_num::{Bound, IBig, Interval, Series, Word, pow2};

use crate::contract::approximate::{Argument, Delivery, Function, in_codes};
use crate::contract::budget::Job;
use crate::contract::catalogue::Circuit;
use crate::contract::planner::{Planner, spare};
use crate::contract::value::Value;

/// The places of the two among a rotation's results.
const COSINE: usize = 0;
const SINE: usize = 1;

/// The rotation of a constant vector by an angle's word.
pub struct Waves<'a> {
    pub vector: &'a [Interval; 2],
    pub angle: Argument<'a>,
    /// How many bits make one turn, if the word is just those.
    pub turn_bits: Option<u32>,
    pub inherited: Bound,
}

impl Waves<'_> {
    /// The job's results, if the method offers them.
    pub fn build(&self, p: &mut Planner, job: &Job) -> Option<Vec<Value>> {
        let wanted = job.results.iter().enumerate().filter_map(|(place, result)| {
            let (id, need) = result.as_ref()?;
            Some((place, *id, Delivery::of(need, spare(need.tolerance, self.inherited))))
        });
        let (wanted, mut values): (Vec<_>, _) = (wanted.collect(), Vec::new());
        for alike in wanted.chunk_by(|a, b| a.2.key() == b.2.key()) {
            let places: Vec<usize> = alike.iter().map(|(place, ..)| *place).collect();
            let words = self.words(p, job, &places, &alike[0].2)?;
            values.extend(
                alike
                    .iter()
                    .zip(words)
                    .map(|((_, id, delivery), word)| delivery.value(p, job, *id, word, self.inherited)),
            );
        }
        Some(values)
    }

    fn coordinate(&self, place: usize) -> impl Fn(&Series) -> Series + use<> {
        let [x, y] = self.vector.each_ref().map(|side| side.convert::<f64>(0));
        let [along, across] = if place == COSINE { [x, -y] } else { [y, x] };
        move |angle| {
            let [sin, cos] = angle.sin_cos();
            &cos.times(&along) + &sin.times(&across)
        }
    }

    fn words(&self, p: &mut Planner, job: &Job, places: &[usize], delivery: &Delivery) -> Option<Vec<Id>> {
        let vector = self.vector.each_ref().map(|side| side.convert::<f64>(0));
        let is_plain = self.vector[1].is_zero() && self.angle.unit.is_positive() && self.angle.ends().is_some();
        let Some(bits) = self.turn_bits.filter(|&bits| is_plain && bits > 4) else {
            let word = |&place: &usize| {
                let function =
                    Function { key: format!("{vector:?} {place}"), of: &self.coordinate(place), is_exponential: false };
                p.approximate(job, &function, &self.angle, delivery, false)
            };
            return places.iter().map(word).collect();
        };
        let key = format!("{vector:?} {places:?} {bits} {}", delivery.key());
        let turn = Turn { bits, places, delivery, dsp: p.cx.catalogue.constraints.dsp() };
        let circuits = |method| {
            let [cosine, sine] = [COSINE, SINE].map(|place| self.coordinate(place));
            let [cosine, sine] = [&cosine, &sine].map(|wave| in_codes(wave, self.angle.unit, &delivery.unit));
            let mut circuits: Vec<Circuit> = (0..=2).flat_map(|folds| turn.by_sine(&sine, folds, method)).collect();
            circuits.extend(turn.by_octant([&cosine, &sine], method));
            circuits
        };
        Some(p.order(job, key, &[self.angle.word], circuits)?.0)
    }
}

/// A phase of `bits` bits, and the waves that are wanted of it.
struct Turn<'a> {
    bits: u32,
    places: &'a [usize],
    delivery: &'a Delivery,
    dsp: Option<Dsp>,
}

type Wave<'a> = &'a dyn Fn(&Series) -> Series;

impl Turn<'_> {
    /// The offers on the first 2^−`folds` of a turn. A mirrored part is reached by inverting and adding a carry.
    fn offers(&self, wave: Wave, folds: u32, method: Method) -> Vec<Offer> {
        let target = Target::new(wave, [0, (1 << (self.bits - folds)) - 1], folds > 1).for_blocks(self.dsp);
        match folds {
            0 => self.delivery.offers(&target, method),
            // One table serves both signs, so it must be right everywhere.
            _ => offers(&target, &Goal::within(self.delivery.goal.tolerance), method),
        }
    }

    /// Each wave from the sine on a whole turn, a half or a quarter. A cosine is the sine a quarter turn on.
    fn by_sine(&self, sine: Wave, folds: u32, method: Method) -> Vec<Circuit> {
        let circuit = |offer: Offer| {
            let wave = |b: &mut Builder, phase: Id, place: usize| {
                let [second, first] = [1, 2].map(|below| b.bit(phase, self.bits - below));
                let [second, first] =
                    if place == COSINE { [b.xor(second, first), b.not(first)] } else { [second, first] };
                let (quadrant, zero) = (b.join(second, first, 1), b.constant(0));
                let (phase, mirrored) = (b.join(quadrant, phase, self.bits - 2), if folds > 1 { first } else { zero });
                let size = self.part(b, &offer, phase, mirrored);
                self.signed(b, size, &offer.results, if folds > 0 { second } else { zero })
            };
            let waves =
                |b: &mut Builder, [phase]: [Id; 1]| self.places.iter().map(|&place| wave(b, phase, place)).collect();
            let part = ["a whole turn", "half a turn", "a quarter turn"][folds as usize];
            Circuit::of([Word::unsigned(self.bits)], format!("on {part}, {}", offer.summary), waves)
        };
        self.offers(sine, folds, method).into_iter().map(circuit).collect()
    }

    /// Both waves from both on an eighth of a turn, exchanged where the angle is nearer the y axis.
    fn by_octant(&self, waves: [Wave; 2], method: Method) -> Vec<Circuit> {
        if self.places.len() < 2 {
            return Vec::new();
        }
        let [cosines, sines] = waves.map(|wave| self.offers(wave, 3, method));
        let pairs = cosines.iter().flat_map(|a| sines.iter().filter(|b| b.summary == a.summary).map(move |b| [a, b]));
        let circuit = |pair: [&Offer; 2]| {
            let waves = |b: &mut Builder, [phase]: [Id; 1]| {
                let [half, quarter, eighth] = [1, 2, 3].map(|below| b.bit(phase, self.bits - below));
                let [cosine, sine] = pair.map(|offer| self.part(b, offer, phase, eighth));
                let (is_steep, is_left) = (b.xor(quarter, eighth), b.xor(half, quarter));
                let (sizes, results) = (
                    [b.mux(is_steep, sine, cosine), b.mux(is_steep, cosine, sine)],
                    pair[0].results.hull(&pair[1].results),
                );
                sizes
                    .into_iter()
                    .zip([is_left, half])
                    .map(|(size, is_negative)| self.signed(b, size, &results, is_negative))
                    .collect()
            };
            Circuit::of([Word::unsigned(self.bits)], format!("on an eighth of a turn, {}", pair[0].summary), waves)
        };
        pairs.map(circuit).collect()
    }

    /// The offer reads only the low bits of the phase.
    fn part(&self, b: &mut Builder, offer: &Offer, phase: Id, mirrored: Id) -> Id {
        let argument = b.invert_if(phase, mirrored);
        inline(b, &offer.circuit, &[argument, mirrored])[0]
    }

    /// ± `size` within the limits, by −y = the inverse of y − 1.
    fn signed(&self, b: &mut Builder, size: Id, sizes: &Range, is_negative: Id) -> Id {
        if b.value(is_negative).is_some() {
            return self.delivery.limited(b, size, sizes);
        }
        let (mut codes, top) = (sizes.hull(&Range::new(-&sizes.hi, -&sizes.lo)), sizes.word().width - 1);
        // A peak that is one code too high has a bit of its own, and the same decrement serves it.
        let is_peak = |limits: &Range| sizes.lo >= IBig::ZERO && sizes.hi == pow2(top) && sizes.hi == &limits.hi + 1;
        let mut decrement = is_negative;
        if self.delivery.limits.as_ref().is_some_and(is_peak) {
            let at_peak = b.bit(size, top);
            (decrement, codes.hi) = (b.or(is_negative, at_peak), &codes.hi - 1);
        }
        let minus_one = b.wrap(decrement, Word::signed(1));
        let lowered = b.add(size, minus_one);
        let word = b.invert_if(lowered, is_negative);
        let word = b.wrap(word, codes.word());
        self.delivery.limited(b, word, &codes)
    }
}
