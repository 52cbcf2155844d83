//! What a set of plugins asks of each other.

use std::collections::BTreeMap;

use semver::VersionReq;

use crate::failure::{Outcome, failure};
use crate::manifest::{Manifest, Name};

/// Plugins that are to be used together. Of two with one name, the later counts.
pub struct Set<'a>(BTreeMap<&'a Name, &'a Manifest>);

impl<'a> FromIterator<&'a Manifest> for Set<'a> {
    fn from_iter<I: IntoIterator<Item = &'a Manifest>>(plugins: I) -> Set<'a> {
        let mut set = BTreeMap::new();
        set.extend(plugins.into_iter().map(|plugin| (&plugin.name, plugin)));
        Set(set)
    }
}

impl<'a> Set<'a> {
    /// Those that need `name`, each with what it asks for.
    pub fn dependents(&self, name: &Name) -> Vec<(&'a Manifest, &'a VersionReq)> {
        self.0.values().filter_map(|&plugin| Some((plugin, plugin.dependencies.get(name)?))).collect()
    }

    /// The dependencies of `plugin` that are missing, or there in a version that will not do.
    pub fn unmet<'m>(&self, plugin: &'m Manifest) -> impl Iterator<Item = (&'m Name, &'m VersionReq)> {
        let is_met = |name, wanted: &VersionReq| self.0.get(name).is_some_and(|found| wanted.matches(&found.version));
        plugin.dependencies.iter().filter(move |(name, wanted)| !is_met(*name, wanted))
    }

    /// Fails if this set lacks something that a plugin needs, unless that plugin already lacked it `before`.
    pub fn check_after(&self, before: &Set) -> Outcome<()> {
        for &plugin in self.0.values() {
            let is_old = before.0.get(&plugin.name) == Some(&plugin);
            let is_new_lack = |lack: &(&Name, &VersionReq)| !is_old || before.unmet(plugin).all(|old| old != *lack);
            if let Some((name, wanted)) = self.unmet(plugin).find(is_new_lack) {
                let found =
                    self.0.get(name).map_or(format!("would be without {name}"), |it| format!("would have {it}"));
                let remedy = format!("keep a {name} that suits it installed and enabled, or remove {}", plugin.name);
                return Err(failure!("{plugin} needs {name} {wanted}, and {found}; {remedy}"));
            }
        }
        self.in_order(self.0.keys().copied()).map(drop)
    }

    /// `roots` and all that they need, each after its dependencies.
    pub fn in_order<'n>(&self, roots: impl IntoIterator<Item = &'n Name>) -> Outcome<Vec<&'a Manifest>> {
        let mut order = Vec::new();
        roots.into_iter().try_for_each(|root| self.visit(root, &mut Vec::new(), &mut order)).map(|()| order)
    }

    fn visit(&self, name: &Name, path: &mut Vec<&'a str>, order: &mut Vec<&'a Manifest>) -> Outcome<()> {
        let Some(&plugin) = self.0.get(name).filter(|_| order.iter().all(|done| done.name != *name)) else {
            return Ok(());
        };
        if let Some(start) = path.iter().position(|earlier| *earlier == name.as_str()) {
            let cycle = path.split_off(start).join(" -> ");
            return Err(failure!("there is a dependency cycle, {cycle} -> {name}; drop one of those dependencies"));
        }
        path.push(plugin.name.as_str());
        plugin.dependencies.keys().try_for_each(|needed| self.visit(needed, path, order))?;
        path.pop();
        order.push(plugin);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Manifest, Set};

    fn plugin(name: &str, major: u32, needs: &str) -> Manifest {
        toml::from_str(&format!("name = '{name}'\nversion = '{major}.0.0'\ndependencies = {{ {needs} }}")).unwrap()
    }

    #[test]
    fn dependencies_come_first_and_once() {
        let all =
            [plugin("a", 1, "b = '1', c = '1'"), plugin("b", 1, "c = '1'"), plugin("c", 1, ""), plugin("d", 1, "")];
        assert_eq!(Set::from_iter(&all).in_order([&all[0].name]).unwrap(), [&all[2], &all[1], &all[0]]);
    }

    #[test]
    fn a_change_may_not_break_a_plugin_but_is_not_held_up_by_one_that_is_broken() {
        let (a, old, new) = (plugin("a", 1, "b = '1'"), plugin("b", 1, ""), plugin("b", 2, ""));
        let fault = Set::from_iter([&a, &old, &new]).check_after(&Set::from_iter([&a, &old])).unwrap_err();
        assert!(fault.0.starts_with("a 1.0.0 needs b ^1, and would have b 2.0.0"));
        assert!(Set::from_iter([&a, &plugin("c", 1, "")]).check_after(&Set::from_iter([&a])).is_ok());
    }

    #[test]
    fn a_cycle_is_spelled_out() {
        let all = [plugin("a", 1, "b = '1'"), plugin("b", 1, "c = '1'"), plugin("c", 1, "b = '1'")];
        assert!(Set::from_iter(&all).check_after(&Set::from_iter([])).unwrap_err().0.contains(", b -> c -> b;"));
    }
}
