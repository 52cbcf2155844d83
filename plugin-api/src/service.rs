//! Functions that plugins offer each other by name and version.

use crate::prelude::*;

impl Editor {
    /// The function that some plugin declares as the service `name`, in a version that can stand in for `version`: one
    /// with the same major number and at least its minor one. Calling the function loads that plugin.
    pub fn service(&self, name: &str, version: (i64, i64)) -> Result<Function> {
        let offers: Vec<Value> =
            self.get::<Value>("plugin-services")?.iter().filter(|offer| offer.car().is_symbol(name)).collect();
        let version_of = |offer: &Value| offer.nth(1).as_integer().zip(offer.nth(2).as_integer());
        let fits =
            |offer: &&Value| version_of(offer).is_some_and(|offered| offered.0 == version.0 && offered >= version);
        if let Some(best) = offers.iter().filter(fits).max_by_key(|offer| version_of(offer)) {
            return best.nth(3).to(self);
        }
        let others: String =
            offers.iter().filter_map(version_of).map(|(major, minor)| format!(" {major}.{minor}")).collect();
        let remedy =
            if others.is_empty() { "; install a plugin that does".to_owned() } else { format!(", only{others}") };
        Err(Error::new(format!("No plugin offers the service {name} {}.{}{remedy}", version.0, version.1)))
    }
}
