//! Declarations that belong to no Rust item.

#[doc(hidden)]
#[macro_export]
macro_rules! declare_item {
    (|$all:ident| $body:expr) => {
        const _: () = {
            #[$crate::linkme::distributed_slice($crate::declare::ITEMS)]
            #[linkme(crate = $crate::linkme)]
            static ITEM: fn(&mut $crate::declare::Declarations) = |$all| $body;
        };
    };
}

/// Binds keys to commands, which may be another plugin's: `keys!("global-map": "C-c a" => "beginning-of-line")`.
#[macro_export]
macro_rules! keys {
    ($map:literal: $($key:literal => $command:literal),* $(,)?) => {
        $crate::declare_item!(|all| for (key, command) in [$(($key, $command)),*] {
            all.add("binding", command, &[("map", $map), ("key", key)]);
        });
    };
}

/// Gives functions other names: `aliases!("other-name" => "function")`.
#[macro_export]
macro_rules! aliases {
    ($($name:literal => $target:literal),* $(,)?) => {
        $crate::declare_item!(|all| for (name, target) in [$(($name, $target)),*] {
            all.add("alias", name, &[("target", target)]);
        });
    };
}

/// Gives variables other names: `variable_aliases!("other-name" => "variable")`.
#[macro_export]
macro_rules! variable_aliases {
    ($($name:literal => $target:literal),* $(,)?) => {
        $crate::declare_item!(|all| for (name, target) in [$(($name, $target)),*] {
            all.add("variable-alias", name, &[("target", target)]);
        });
    };
}

/// Adds the values of Lisp forms to the ends of lists or hooks: `entries!("find-file-hook" => "'my-function")`.
#[macro_export]
macro_rules! entries {
    ($($list:literal => $form:literal),* $(,)?) => {
        $crate::declare_item!(|all| for (list, form) in [$(($list, $form)),*] {
            all.add("entry", list, &[("element", form)]);
        });
    };
}

/// Gives symbols a property, each as Lisp data: `properties!("delete-selection": "yank" => "yank")`.
#[macro_export]
macro_rules! properties {
    ($property:literal: $($symbol:literal => $data:literal),* $(,)?) => {
        $crate::declare_item!(|all| for (symbol, data) in [$(($symbol, $data)),*] {
            all.add("property", symbol, &[("property", $property), ("value", data)]);
        });
    };
}

/// Defines error conditions, each with all its parents: `conditions!("my-error file-error error" => "Message")`.
#[macro_export]
macro_rules! conditions {
    ($($conditions:literal => $message:literal),* $(,)?) => {
        $crate::declare_item!(|all| for (conditions, message) in [$(($conditions, $message)),*] {
            let name = conditions.split(' ').next().unwrap_or_default();
            all.add("property", name, &[("property", "error-conditions"), ("value", &format!("({conditions})"))]);
            all.add("property", name, &[("property", "error-message"), ("value", &$crate::declare::quoted(message))]);
        });
    };
}

/// Ships a Lisp file with the plugin, for macros: `include_lisp!("macros.el")`. It uses lexical binding.
///
/// Only its top-level forms may start a line with `(`. A `defmacro` or `defun` is read when it is first used. Any other
/// form is evaluated at every start-up and is not undone when the plugin is removed, so prefer a declaration.
#[macro_export]
macro_rules! include_lisp {
    ($file:literal) => {
        $crate::declare_item!(|all| all.add_lisp(include_str!($file)));
    };
}
