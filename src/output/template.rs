//! The templates of every HTML and XML output. All of them escape what they are given.

use std::io::{self, Write};
use std::sync::LazyLock;

use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, Value};
use serde::Serialize;

use crate::units::{grouped, power_text};

macro_rules! templates {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("templates/", $name)))),*] };
}

static TEMPLATES: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_loader(|name| {
        let all = templates![
            "exhibit.html",
            "layer.qml",
            "map.css",
            "map.html",
            "map.svg",
            "polar.svg",
            "project.qgs",
            "showing.html",
            "side_view.svg",
            "study.kml",
            "styles.xml",
            "zone_plan.svg"
        ];
        Ok(all.iter().find(|template| template.0 == name).map(|template| template.1.to_owned()))
    });
    environment.add_filter("fixed", |value: Option<f64>, decimals: usize| {
        value.map_or_else(|| "–".to_owned(), |value| super::text::fixed(value, decimals))
    });
    environment.add_filter("grouped", |value: Option<f64>| {
        value.map_or_else(|| "–".to_owned(), |value| grouped(value.round() as u64))
    });
    environment.add_filter("power", power_text);
    environment
});

pub(super) fn render(name: &str, context: &impl Serialize) -> io::Result<String> {
    TEMPLATES
        .get_template(name)
        .and_then(|template| template.render(Value::from(Serde(context))))
        .map_err(|error| io::Error::other(format!("{error:#}")))
}

pub(super) fn write(out: &mut dyn Write, name: &str, context: &impl Serialize) -> io::Result<()> {
    writeln!(out, "{}", render(name, context)?)
}
