//! The fixes that an error offers, where a user of the program and a user of the library do different things.
//!
//! An error is made in the library's words, which name no flag. The program prints it through [`for_program`].

use std::fmt;

use crate::error::Error;

/// Part of a message. It displays in the library's words.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Advice {
    /// No other message may hold these words.
    library: &'static str,
    program: &'static str,
}

impl Advice {
    /// For a warning, which is in the program's words.
    pub(crate) fn in_program(self) -> &'static str {
        self.program
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.library)
    }
}

macro_rules! advice {
    ($($name:ident: $library:literal => $program:literal;)*) => {
        $(pub(crate) const $name: Advice = Advice { library: $library, program: $program };)*
        const ALL: &[Advice] = &[$($name),*];
    };
}

advice! {
    GIVE_STATIONS: "Name a station file, or use the sample"
        => "Name a station file, run `fmcontour fetch stations`, or try --sample";
    NAD27: "Reading NAD27 coordinates" => "--datum nad27";
    RASTER_IS_TERRAIN: "A raster is opened with `Terrain::open`" => "A raster goes with --terrain";
    TABLES_ARE_PATTERNS: "which are read with `Records::read_patterns`" => "which go with --patterns";
    AREA_IS_REGION: "an area is read with `Region::read`" => "an area goes with --region";
    GIVE_PATTERNS: "Give the three LMS tables app_location, app_antenna and app_antenna_field_value, or the FCC's \
        contour points file. One proposal's pattern is read with `Pattern::read`"
        => "Give --patterns the LMS tables app_location, app_antenna and app_antenna_field_value, or the FCC's \
        contour points file; or run `fmcontour fetch patterns`. One proposal's pattern goes with --pattern";
    PATTERN_FILES: "the list of pattern files" => "--patterns";
    GIVE_POPULATION: "Give such a table, like the Census Bureau's centres of population"
        => "Give such a table, or run `fmcontour fetch population`";
    GET_BLOCKS: "Get that state's blocks again" => "Run `fmcontour fetch blocks` for that state";
    GIVE_RASTER: "Give an elevation raster, or a folder of them"
        => "Give --terrain an elevation raster, or run `fmcontour fetch terrain`";
    FILL_VOID: "Add a raster without the gap to the study's terrain"
        => "Add a raster without the gap, with another --terrain";
    GIVE_TERRAIN_OR_HAAT: "Give the study terrain, or give the HAAT"
        => "Give --terrain, run `fmcontour fetch terrain`, or give the HAAT";
    GIVE_TERRAIN: "Put terrain in the study's options" => "Give --terrain, or run `fmcontour fetch terrain`";
    TOWER_HEIGHT: "`agl_m` in the template" => "--agl";
    GIVE_HAAT_OR_TERRAIN: "Give one, or give the study terrain" => "Give one, or give --terrain";
    HAAT_FIELD: "the station's haat_m" => "haat_m or --haat";
    AGL_FIELD: "the station's agl_m" => "--agl or agl_m";
    MODIFIES: "its `modifies` of" => "--modifies";
    FILL_IN_FOR: "its `fill_in_for`" => "--fill-in-for";
    TV6_AGREEMENT: "its `tv6_agreements` entry" => "--tv6-agreement";
    STEP: "`Siting::step_km`" => "--step";
    RANK: "`Options::rank`" => "--rank";
    GIVE_PEOPLE: "Give the study a population" => "Give --population, or run `fmcontour fetch population`";
    USE_CHECK: "Use `Study::check`" => "Use `fmcontour check`";
    ANOTHER_FOLDER: "Save the results in another folder" => "Give --out another folder";
}

/// The message of an error, with the program's flags and commands as its fix.
pub(crate) fn for_program(error: &Error) -> String {
    let message = error.to_string();
    if let Error::MissingTerrain { tile, .. } = error {
        let fix = format!("with --terrain, or download it with `fmcontour fetch terrain --tile {tile}`");
        return message.trim_end_matches("to the terrain").to_owned() + &fix;
    }
    ALL.iter().fold(message, |message, advice| message.replace(advice.library, advice.program))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_piece_of_advice_names_a_flag_or_a_command_only_in_the_program() {
        let names_the_program = |text: &str| text.contains("--") || text.contains("fmcontour ");
        for advice in ALL {
            let error = Error::Invalid(format!("it failed. {advice}"));
            assert!(!names_the_program(&error.to_string()), "{error}");
            assert_eq!(for_program(&error), format!("it failed. {}", advice.program));
            assert!(names_the_program(advice.program));
        }
    }
}
