//! Files as people save them, and names that could be taken for something else.

use png::{BitDepth, ColorType};

use crate::common::{Folder, tiled};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_reader_takes_text_however_it_was_saved() {
    let named = "<tile id='0'><properties><property name='name' value='pré'/></properties></tile></tileset>";
    let map = tiled::map(
        "",
        (2, 2),
        &(tiled::TILESET.replace("</tileset>", named) + &tiled::layer("", 2, &[1, 2, 2, 1])),
    );
    for (extension, text, options) in [
        ("txt", "é.é\n.#.\né..\n", "--model adjacent"),
        ("csv", "pré,eau\neau,pré\n", "--model adjacent"),
        (
            "json",
            r#"{"format": 1, "width": 2, "height": 2, "palette": ["pré", "eau"], "cells": [[0, 1], [1, 0]]}"#,
            "--model adjacent",
        ),
        ("toml", "[[tile]]\nname = 'pré'\nneighbours = ['pré']\n", ""),
        (
            "xml",
            "<?xml version='1.0' encoding='UTF-8'?>\n<set><tiles><tile name='pré'/></tiles><neighbors><neighbor left='pré' right='pré'/></neighbors></set>\n",
            "",
        ),
        ("tmx", &map, ""),
        ("edges", "é b\nb c\n", "--colours 2"),
    ] {
        let folder = tiled::with_art(&[(&format!("clean.{extension}"), text)]);
        let expected = folder.json(&format!("generate clean.{extension} --seed 1 {options}"));
        assert!(expected.to_string().contains('é'));
        let marked = format!("\u{FEFF}{text}");
        let name = format!("ma scène.{}", extension.to_uppercase());
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            text.replace('\n', "\r").into_bytes(),
            format!("{text}\n \n\n").replace('\n', "\r\n").into_bytes(),
        ] {
            folder.write(&name, &bytes);
            assert_eq!(
                folder.json(&format!("generate '{name}' --seed 1 {options}")),
                expected,
                "{bytes:?}"
            );
        }
        let latin_1: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
        for bytes in [latin_1, utf16(text, u16::to_le_bytes)] {
            folder.write(&name, bytes);
            folder.fails(&format!("generate '{name}' {options}"), 2, &[&name, "as UTF-8"]);
        }
    }
}

#[test]
fn text_that_is_not_utf_8_is_refused_at_its_place() {
    let folder = Folder::with(&[]);
    folder.write("s.txt", ["ééé\né".as_bytes(), &[0xFF], "é\n".as_bytes()].concat());
    folder.fails("generate s.txt", 2, &["s.txt:2:2", "not UTF-8", "save the file as UTF-8"]);
}

#[test]
fn tables_may_have_any_separator_but_not_ragged_rows() {
    for (clean, options) in
        [("a,b c\nb c,a\n", "--model adjacent"), ("a,b c\nb c,d\n", "--colours 2")]
    {
        let run = |text: &str| {
            Folder::with(&[("s.csv", text)]).json(&format!("generate s.csv --seed 1 {options}"))
        };
        let semicolons = clean.replace(',', ";");
        for text in [
            clean.replace(',', "\t"),
            format!("sep=;\n{semicolons}"),
            semicolons.replace('\n', ";\n  \n"),
            clean.replace("b c", "\"b c\"") + ",\n",
            semicolons,
        ] {
            assert_eq!(run(&text), run(clean), "{text}");
        }
    }
    let folder = Folder::with(&[
        ("s.csv", "a,b\nb,a\nb\n"),
        ("s.txt", "ab\nabc\n"),
        ("g.csv", "Source,Target\na,b\n"),
    ]);
    folder.fails("generate s.csv", 2, &["s.csv:3", "1 cells", "has 2"]);
    folder.fails("generate s.txt", 2, &["s.txt:2", "3 cells", "has 2"]);
    assert_eq!(folder.json("generate g.csv --colours 2")["nodes"].as_object().unwrap().len(), 2);
}

#[test]
fn pictures_of_every_kind_give_the_same_level_and_clear_pixels_are_one_colour() {
    // Black, grey, and clear pixels that hide two other greys.
    const GREYS: [[u8; 2]; 4] = [[0, 255], [85, 255], [170, 0], [255, 0]];
    let folder = Folder::with(&[]);
    let level = |colour: ColorType, depth: BitDepth, pixel: fn(u8, [u8; 2]) -> Vec<u8>| {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 3, 3);
        encoder.set_color(colour);
        encoder.set_depth(depth);
        match colour {
            ColorType::Indexed => {
                encoder.set_palette(GREYS.map(|[grey, _]| [grey; 3]).concat());
                encoder.set_trns(GREYS.map(|[_, alpha]| alpha).to_vec());
            }
            ColorType::Grayscale => encoder.set_trns(vec![0, 255]),
            _ => {}
        }
        let pixels =
            [0, 1, 2, 3, 0, 0, 1, 2, 0].map(|index| pixel(index, GREYS[usize::from(index)]));
        encoder.write_header().unwrap().write_image_data(&pixels.concat()).unwrap();
        folder.write("s.PNG", bytes);
        folder.json("generate s.PNG --model adjacent --wrap-input --seed 1")
    };
    let expected = level(ColorType::Rgba, BitDepth::Eight, |_, [g, a]| vec![g, g, g, a]);
    assert_eq!(expected["palette"], serde_json::json!(["#000000", "#00000000", "#555555"]));
    assert_eq!(
        level(ColorType::Rgba, BitDepth::Sixteen, |_, [g, a]| vec![g, g, g, g, g, g, a, a]),
        expected
    );
    assert_eq!(
        level(ColorType::GrayscaleAlpha, BitDepth::Eight, |_, pixel| pixel.into()),
        expected
    );
    assert_eq!(level(ColorType::Grayscale, BitDepth::Eight, |_, [g, a]| vec![g | !a]), expected);
    assert_eq!(level(ColorType::Indexed, BitDepth::Eight, |index, _| vec![index]), expected);
}

#[test]
fn names_stay_text_in_every_output() {
    let name = "=1+<b a=\"&\">,\u{1}";
    let quoted = toml::Value::from(name);
    let folder = Folder::with(&[
        ("t.toml", &format!("[[tile]]\nname = {quoted}\nneighbours = [{quoted}]")),
        (
            "g.toml",
            &format!(
                "rules = {{ voronoi = 3, tiles = {{ {quoted} = 1 }}, pairs = [[{quoted}, {quoted}]] }}"
            ),
        ),
    ]);
    for (input, output) in [("t.toml", "l.tmx"), ("g.toml", "l.svg")] {
        folder.ok(&format!("generate {input} -o {output}"));
        let text = folder.read(output);
        let document = roxmltree::Document::parse(&text).unwrap();
        let mut texts =
            document.descendants().filter_map(|node| node.attribute("value").or(node.text()));
        assert!(texts.any(|text| text.ends_with(&name.replace('\u{1}', "\u{FFFD}"))), "{text}");
    }
    folder.ok("generate t.toml --size 2 -o l.csv");
    assert!(folder.read("l.csv").starts_with("\"'=1+"));
    assert_eq!(folder.json("generate l.csv --model adjacent")["palette"][0], name);
    folder.ok("evolve --evaluations 200 --seed 1 -o out");
    folder.write("a&b.txt", folder.read("out/level.txt"));
    folder.ok("score a&b.txt --as greyblock -o out");
    assert!(folder.read("out/a&b.html").contains("<h1>a&amp;b</h1>"));
}

#[test]
fn what_is_past_a_limit_is_refused_before_it_is_unpacked() {
    let mut header = Vec::new();
    png::Encoder::new(&mut header, 60_000, 60_000)
        .write_header()
        .unwrap()
        .write_chunk(png::chunk::IDAT, &[0; 8])
        .unwrap();
    let names: Vec<String> = (0..70_000).map(|number| number.to_string()).collect();
    let cube = |number: usize| {
        format!("[[tile]]\nname = '{number}'\nsockets = ['a', 'a', 'a', 'a', 'a', 'a']\n")
    };
    let layers = vec![vec![".".repeat(64); 64].join(" "); 64];
    let cubes =
        format!("lattice = 'cube'\n{}voxels = {layers:?}", (0..300).map(cube).collect::<String>());
    let folder = Folder::with(&[
        ("cubes.toml", &cubes),
        ("many.csv", &names.join(",")),
        ("deep.xml", &"<set>".repeat(100_000)),
        ("deep.tmj", &"{\"layers\":[".repeat(100_000)),
        ("deep.toml", &format!("tile = {}", "[".repeat(100_000))),
        ("entities.xml", "<!DOCTYPE set [<!ENTITY a 'aa'>]><set>&a;</set>"),
        ("big.col", "p edge 99999999999 0"),
        ("s.txt", "ab\nba"),
    ]);
    folder.write("vast.png", header);
    for (arguments, cause) in [
        ("vast.png", "60000x60000"),
        ("many.csv", "65536 different tiles"),
        ("cubes.toml", "voxels"),
        ("deep.xml", "limit of 64"),
        ("deep.tmj", "the limit of 128"),
        ("deep.toml", "the limit of 80"),
        ("entities.xml", "entities of its own"),
        ("big.col --colours 3", "4194304"),
        ("s.txt --model adjacent --size 100000x100000", "limit"),
        ("s.txt --model adjacent --size 3000 --scale 9 -o l.png", "limit"),
    ] {
        folder.fails(&format!("generate {arguments}"), 2, &[cause]);
    }
}
