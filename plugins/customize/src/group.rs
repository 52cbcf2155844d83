//! Groups: their members, their parents, and how they are shown.

use tenon_plugin_api::prelude::*;

use crate::item::{Company, Item};
use crate::look::{CUSTOM_GROUP_TAG, custom_unlispify_tag_name};
use crate::state::Standing;
use crate::subject::{Entry, Subject, symbols};

const SUMMARY_COLUMN: usize = 24;

/// Whether the members of a group are in the order of their names, rather than that of their declarations.
#[option(group = "customize")]
static CUSTOM_BUFFER_SORT_ALPHABETICALLY: Variable<bool> = Variable::new(true);

/// Where the subgroups of a group go: `first', `last', or among the other members if nil.
#[option(group = "customize")]
static CUSTOM_BUFFER_ORDER_GROUPS: Variable<Option<End>> = Variable::new(Some(End::Last));

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum End {
    First,
    Last,
}

pub fn sort(editor: &Editor, entries: &mut [Entry]) -> Result<()> {
    if CUSTOM_BUFFER_SORT_ALPHABETICALLY.get(editor)? {
        entries.sort_by_cached_key(|entry| entry.symbol.name());
    }
    if let Some(end) = CUSTOM_BUFFER_ORDER_GROUPS.get(editor)? {
        entries.sort_by_key(|entry| (entry.subject == Subject::Group) == (end == End::Last));
    }
    Ok(())
}

pub fn members(editor: &Editor, group: &Symbol) -> Result<Vec<Entry>> {
    editor.run("custom-load-symbol", (group,))?;
    let mut entries = Vec::new();
    for entry in
        editor.property::<Value>(group, "custom-group")?.iter().filter_map(|entry| entry.to::<Entry>(editor).ok())
    {
        if !entries.contains(&entry) && entry.subject.has(editor, &entry.symbol)? {
            entries.push(entry);
        }
    }
    sort(editor, &mut entries).map(|()| entries)
}

fn link(editor: &Editor, group: Symbol) -> Result<Value> {
    Ok(editor.list((sym("custom-group-link"), sym(":tag"), custom_unlispify_tag_name(editor, group.clone())?, group)))
}

pub fn parents(editor: &Editor, item: &Item) -> Result<Vec<Symbol>> {
    let member = Entry { symbol: item.symbol.clone(), subject: item.subject }.into_lisp(editor);
    symbols(editor, move |editor, group| match editor.property::<Option<Value>>(group, "custom-group")? {
        Some(members) => editor.call("member", (&member, members)),
        None => Ok(false),
    })
}

pub fn draw_parents(editor: &Editor, item: &Item, label: &str) -> Result<()> {
    let links = parents(editor, item)?.into_iter().map(|group| link(editor, group)).collect::<Result<Vec<_>>>()?;
    item.draw_links(editor, label, links.into_iter())
}

/// Draws `entries` with `draw`. Lines that lead to groups go together, and everything else stands apart.
pub fn draw_apart(editor: &Editor, entries: &[Entry], mut draw: impl FnMut(&Entry) -> Result<()>) -> Result<()> {
    let mut previous = None;
    for entry in entries {
        if previous != Some(Subject::Group) || entry.subject != Subject::Group {
            editor.insert('\n')?;
        }
        previous = Some(entry.subject);
        draw(entry)?;
    }
    Ok(())
}

/// Draws a group with its members, or if it is hidden a line that leads to it.
pub fn draw(editor: &Editor, item: &Item) -> Result<()> {
    let doc = Subject::Group.documentation(editor, &item.symbol)?.unwrap_or_default();
    let (summary, details) = doc.split_once('\n').unwrap_or((&doc, ""));
    if item.standing(editor) == Standing::Hidden {
        item.widget.draw_button(editor, editor.call("widget-convert", (link(editor, item.symbol.clone())?,))?)?;
        return editor
            .insert(format!("{} {summary}\n", " ".repeat(SUMMARY_COLUMN.saturating_sub(editor.column()? + 1))));
    }
    let start = editor.point();
    draw_parents(editor, item, "Parent groups:")?;
    let title = format!("{} group", custom_unlispify_tag_name(editor, item.symbol.clone())?);
    let gap = if editor.point() > start { "\n" } else { "" };
    editor.insert(editor.concat((gap, CUSTOM_GROUP_TAG.paint(editor, title)?, format!(": {summary}\n")))?)?;
    let members = members(editor, &item.symbol)?;
    let standings = members.iter().filter_map(|entry| Some(entry.subject.settable()?.standing(editor, &entry.symbol)));
    item.widget.put(editor, ":custom-state", standings.collect::<Result<Vec<_>>>()?.into_iter().max())?;
    item.draw_state_line(editor)?;
    item.draw_documentation(editor, Some(details.to_owned()))?;
    let mut children = Vec::new();
    draw_apart(editor, &members, |entry| {
        item.widget
            .draw(editor, Item::widget_for(editor, entry, Company::AmongOthers)?)
            .map(|child| children.push(child))
    })?;
    item.widget.put(editor, ":children", children)
}

/// Return the members of the group SYMBOL, each as (NAME TYPE). With GROUPS-ONLY, return only its subgroups.
#[function]
fn custom_group_members(editor: &Editor, symbol: Symbol, groups_only: Flag) -> Result<Vec<Value>> {
    let members: Value = editor.property(&symbol, "custom-group")?;
    Ok(members.iter().filter(|member| !groups_only || member.nth(1).is_symbol("custom-group")).collect())
}

/// Return a menu for `easy-menu-define', called NAME, that leads to the group SYMBOL and to each of its members.
#[function(aliases = ["custom-menu-create"])]
fn customize_menu_create(editor: &Editor, symbol: Symbol, name: Option<String>) -> Result<Value> {
    let group = Entry { symbol: symbol.clone(), subject: Subject::Group };
    let items = [group].into_iter().chain(members(editor, &symbol)?).map(|entry| {
        let command = editor.intern(&format!("customize-{}", entry.subject.noun().to_lowercase()));
        let form = editor.list((command, editor.list((sym("quote"), &entry.symbol))));
        editor.call::<Value>("vector", (custom_unlispify_tag_name(editor, entry.symbol)?, form, true))
    });
    Ok(editor.cons(name.as_deref().unwrap_or("Customize"), items.collect::<Result<Vec<_>>>()?))
}
