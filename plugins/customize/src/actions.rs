//! Setting, saving and resetting what a Customize buffer shows, and the State menu that offers it.

use tenon_plugin_api::prelude::*;

use crate::item::Item;
use crate::state::Standing;
use crate::subject::{Form, Settable, Subject};

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Set,
    Save,
    UndoEdits,
    Revert,
    Erase,
    Backup,
    Comment,
    View(Form),
}

use Action::*;

pub const RESETS: [Action; 3] = [UndoEdits, Revert, Erase];

pub fn can_save(editor: &Editor) -> Result<bool> {
    editor.call("custom-file", (true,))
}

/// Makes `setting` the user's for `symbol`, or takes that away. If it cannot take effect, the old one stays.
fn install(editor: &Editor, kind: &dyn Settable, symbol: &Symbol, setting: Option<&Value>) -> Result<()> {
    let layers = kind.records().layers;
    let push = |setting: Option<&Value>| {
        let change = sym(if setting.is_some() { "set" } else { "reset" });
        editor.run("custom-push-theme", (sym(layers), symbol, sym("user"), change, setting))
    };
    let before = editor.property::<Value>(symbol, layers)?.assq(&editor.symbol("user")).map(|layer| layer.nth(1));
    push(setting)?;
    if setting.is_none() {
        let mut others: Vec<Value> = editor.property(symbol, layers)?;
        others.retain(|layer| !layer.car().is_symbol("changed"));
        editor.put(symbol, layers, others)?;
    }
    kind.take_effect(editor, symbol, setting).or_else(|error| push(before.as_ref()).and(Err(error)))
}

impl Action {
    fn label(self, subject: Subject) -> &'static str {
        match self {
            Set => "Set for Current Session",
            Save => "Save for Future Sessions",
            UndoEdits => "Undo Edits",
            Revert => "Revert This Session's Customization",
            Erase => "Erase Customization",
            Backup => "Set to Backup Value",
            Comment => "Add Comment",
            View(Form::Edit) if subject == Subject::Face => "For Current Display",
            View(Form::Edit) => "Show Current Value",
            View(Form::All) => "For All Kinds of Displays",
            View(Form::Lisp) if subject == Subject::Variable => "Show Saved Lisp Expression",
            View(Form::Lisp) => "Show Lisp Expression",
        }
    }

    fn applies_to(self, editor: &Editor, item: &Item) -> Result<bool> {
        let standing = item.standing(editor);
        Ok(match self {
            Set => standing.is_edited(),
            Save => standing.is_unsaved(),
            UndoEdits => standing.is_edited() || standing == Standing::Changed,
            Revert => standing >= Standing::Changed,
            Erase => standing >= Standing::Saved,
            Backup => editor.property(&item.symbol, "backup-value")?,
            Comment => !item.widget.has(editor, ":comment-widget"),
            View(form) => form != item.form(editor),
        })
    }

    /// Does the action for one setting, and says whether the saved settings have changed.
    fn apply(self, editor: &Editor, item: &Item, kind: &dyn Settable) -> Result<bool> {
        let (symbol, records) = (&item.symbol, kind.records());
        let saved: Option<Value> = editor.property(symbol, records.saved)?;
        let note_set = |setting: Option<&Value>, comment: &Option<Text>| {
            editor.put(symbol, records.set, setting.map(|setting| kind.record(editor, setting)))?;
            editor.put(symbol, records.set_comment, setting.and(comment.as_ref()))?;
            editor.put(symbol, records.comment, comment)
        };
        match self {
            Set | Save => {
                let value = editor.call("widget-child-value-get", (&item.widget,))?;
                let (setting, comment) = (kind.setting(editor, item, value)?, item.comment(editor)?);
                install(editor, kind, symbol, Some(&setting))?;
                note_set((self == Set).then_some(&setting), &comment)?;
                if self == Save {
                    editor.put(symbol, records.saved, kind.record(editor, &setting))?;
                    editor.put(symbol, records.saved_comment, comment)?;
                }
            }
            Revert => {
                install(editor, kind, symbol, saved.as_ref().map(|record| kind.recorded(record)).as_ref())?;
                note_set(None, &editor.property(symbol, records.saved_comment)?)?;
            }
            Erase => {
                editor.put(symbol, records.saved, ())?;
                editor.put(symbol, records.saved_comment, ())?;
                note_set(None, &None)?;
                install(editor, kind, symbol, None)?;
            }
            Backup => {
                let setting =
                    editor.call("custom-quote", (editor.property::<Value>(symbol, "backup-value")?.car(),))?;
                install(editor, kind, symbol, Some(&setting))?;
                note_set(Some(&setting), &item.comment(editor)?)?;
            }
            View(form) => item.require_unedited(editor).and_then(|()| item.widget.put(editor, ":custom-form", form))?,
            UndoEdits | Comment => {}
        }
        item.widget.put(editor, ":comment-shown", self == Comment)?;
        if self == Comment {
            item.redraw_keeping_edits(editor)?
        } else {
            item.redraw(editor)?
        }
        Ok(self == Save || self == Erase && saved.is_some())
    }

    /// Does the action for those of `items` that it applies to. Nothing is set unless all their values are valid.
    pub fn perform(self, editor: &Editor, items: &[Item]) -> Result<()> {
        if self == Save && !can_save(editor)? {
            // The settings still last for this session, and `custom-file` says why they last no longer.
            return Set.perform(editor, items).and_then(|()| editor.run("custom-file", ()));
        }
        if matches!(self, Set | Save) {
            items.iter().filter(|item| item.standing(editor).is_edited()).try_for_each(|item| item.validate(editor))?;
        }
        let mut must_write = false;
        let done = items.iter().try_for_each(|item| {
            if let Some(kind) = item.subject.settable()
                && self.applies_to(editor, item)?
            {
                must_write |= self.apply(editor, item, kind)?;
            }
            Ok(())
        });
        if must_write && can_save(editor)? {
            editor.run("custom-save-all", ())?;
        }
        done
    }
}

/// Asks which of `actions` to do for `items`. One that applies to none of them cannot be chosen.
pub fn choose(
    editor: &Editor,
    title: &str,
    actions: &[Action],
    items: &[Item],
    event: Option<Value>,
) -> Result<Option<Action>> {
    let (subject, mut menu) = (items.first().map_or(Subject::Group, |item| item.subject), Vec::new());
    for (index, &action) in actions.iter().enumerate() {
        let uses = items.iter().map(|item| action.applies_to(editor, item)).collect::<Result<Vec<_>>>()?;
        let (label, is_possible) = (action.label(subject), action != Save || can_save(editor)?);
        menu.push(if is_possible && uses.contains(&true) {
            editor.cons(label, index)
        } else {
            label.into_lisp(editor)
        });
    }
    let chosen: Option<usize> = editor.call("widget-choose", (title, menu, event))?;
    Ok(chosen.and_then(|index| actions.get(index).copied()))
}

/// Offer the operations on the option, face, icon or group WIDGET, in answer to EVENT.
#[function(name = "custom--state-menu")]
fn state_menu(editor: &Editor, widget: Item, event: Option<Value>) -> Result<()> {
    let own: &[Action] = match widget.subject {
        Subject::Variable => &[Backup, Comment, View(Form::Edit), View(Form::Lisp)],
        Subject::Face => &[Comment, View(Form::Edit), View(Form::All), View(Form::Lisp)],
        Subject::Icon => &[View(Form::Edit), View(Form::Lisp)],
        Subject::Group => &[],
    };
    let title = format!("Operation on {}", crate::look::custom_unlispify_tag_name(editor, widget.symbol.clone())?);
    let items = widget.settings(editor)?;
    let chosen = choose(editor, &title, &[&[Set, Save], &RESETS[..], own].concat(), &items, event)?;
    chosen.map_or(Ok(()), |action| action.perform(editor, &items))
}
