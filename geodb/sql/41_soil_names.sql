-- From a logged soil name to a soil group, by the words in the table soil_term.

CREATE OR REPLACE FUNCTION folded_term(term text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN lower(btrim(regexp_replace(normalize(term, NFKC), '[\s-]+', ' ', 'g')) COLLATE "C");
COMMENT ON FUNCTION folded_term IS 'A term without its differences of case, width and spacing.';

CREATE OR REPLACE FUNCTION literal_pattern(term text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN regexp_replace(term, '[!-/:-@[-`{-~]', '\\\&', 'g');
COMMENT ON FUNCTION literal_pattern IS 'A regular expression that matches just this text.';

CREATE OR REPLACE FUNCTION is_fines_class(role text) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN role IN ('clean', 'some fines', 'much fines');
COMMENT ON FUNCTION is_fines_class IS 'Whether a role of soil_term is a fines class.';

-- On long descriptions a chain of replace() is several times quicker than one translate().
CREATE OR REPLACE FUNCTION soil_words(name text, unspaced_terms text) RETURNS text[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN array_remove(string_to_array(
    replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(
    replace(replace(replace(replace(replace(
        CASE WHEN octet_length(name) = length(name) THEN name ELSE regexp_replace(
            translate(normalize(name, NFKC), '【】~〜・、。’', '(),,,,. '), unspaced_terms, ' \& ', 'g')
        END,
        E'\n', ' '), E'\r', ' '), E'\t', ' '), '-', ' '), '?', ' '), '"', ' '), '''', ' '),
        ',', ' , '), ';', ' , '), ':', ' , '), '/', ' , '), '&', ' , '), '.', ' . '),
        '(', ' ( '), ')', ' ) '), '[', ' ( '), ']', ' ) '),
    ' '), '');
COMMENT ON FUNCTION soil_words IS
    'The words and punctuation of a soil name. Japanese, Korean and Chinese are cut at the terms that '
    'the regular expression unspaced_terms matches.';

CREATE OR REPLACE FUNCTION term_key(word text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN rtrim(lower(word COLLATE "C"), 's');
COMMENT ON FUNCTION term_key IS 'A word in lower case and in the singular.';

-- `terms` maps the key of a first word to its rows of soil_term, each an array of role, soil group,
-- material, number of words and the whole term. The head of a name ends at its first bracket,
-- full stop, "of" or "with". Of the soil terms, the one with the lowest rank wins. Once the head
-- has named a soil, the rest is searched only for `late_terms`, those of origin and age.
-- `soil_at` is the position of the word that named the soil.
CREATE OR REPLACE FUNCTION read_soil_words(
    words text[], terms jsonb, late_terms jsonb, OUT soil_group text, OUT soil_group_basis text,
    OUT material text, OUT is_old boolean, OUT is_young boolean, OUT soil_at int)
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
DECLARE
    is_named boolean := false;
    word text;
    at int := 0;
    entries jsonb;
    entry jsonb;
    role text;
    size int;
    next_role text;
    is_head boolean := true;
    is_after_with boolean := false;
    is_residual boolean := false;
    is_same_phrase boolean := false;
    is_unspaced boolean;
    is_capitals boolean;
    rank int;
    best_rank int := 64;
    best jsonb;
    origin jsonb;
BEGIN
    is_old := false;
    is_young := false;
    FOREACH word IN ARRAY words LOOP
        at := at + 1;
        entries := CASE WHEN is_named THEN late_terms ELSE terms END -> term_key(word);
        CONTINUE WHEN entries IS NULL;
        FOR i IN 0 .. jsonb_array_length(entries) - 1 LOOP
            entry := entries -> i;
            role := entry ->> 0;
            -- 黏土含砂 is a clay with sand, and so is 含砂黏土.
            CONTINUE WHEN role = 'with' AND best IS NULL;
            IF role IN ('break', 'with') THEN
                is_same_phrase := false;
                is_head := is_head AND word IN (',', ')');
                is_after_with := is_after_with OR word = 'with' OR role = 'with';
                is_named := best_rank < 4 AND NOT is_head;
                CONTINUE;
            END IF;
            CONTINUE WHEN role IN ('qualifier', 'ignored');
            size := (entry -> 3)::int;
            CONTINUE WHEN size > 1
                AND term_key(entry ->> 4) <> term_key(array_to_string(words[at : at + size - 1], ' '));
            is_unspaced := ascii(word) >= 4352;
            is_capitals := NOT is_unspaced AND word = upper(word COLLATE "C");
            next_role := terms -> term_key(words[at + size]) -> 0 ->> 0;

            IF role IN ('soil', 'deposit') THEN
                CONTINUE WHEN origin IS NOT NULL AND is_after_with AND NOT is_capitals;
                -- Of "shale gravel" and of 砂岩 the last word counts.
                CONTINUE WHEN role = 'soil' AND next_role = 'soil'
                    AND terms -> term_key(words[at + size]) -> 0 ->> 3 = '1'
                    AND (terms -> term_key(words[at + size + 1]) -> 0 ->> 0 = 'qualifier') IS NOT TRUE
                    AND (NOT is_capitals OR entry ->> 1 = 'rock' OR words[at + size] !~ '[a-z]');
                rank := 32 * (next_role IS NOT DISTINCT FROM 'qualifier')::int
                    + 16 * (entry ->> 1 = 'rock' AND (is_residual OR NOT (is_head OR is_capitals)))::int
                    + 8 * (role = 'deposit')::int + 4 * (NOT is_head)::int + (NOT is_capitals)::int;
                IF rank < best_rank OR rank = best_rank AND is_unspaced AND is_same_phrase THEN
                    best := entry;
                    best_rank := rank;
                    soil_at := at;
                    is_same_phrase := true;
                END IF;
            ELSIF role = 'admixture' THEN
                IF best ->> 0 = 'soil' AND (is_head OR best_rank & 4 = 4) THEN
                    best := NULL;
                    best_rank := 64;
                END IF;
            ELSIF role = 'young' THEN
                is_young := true;
            -- "Gravel of Jurassic limestone" is not old, nor "joints with clay fill" a fill.
            ELSIF is_head OR best IS NULL OR is_capitals OR is_unspaced OR words[at + size] = ')' THEN
                IF role <> 'origin' THEN
                    is_old := true;
                    is_residual := is_residual OR role = 'residual';
                ELSIF next_role IS DISTINCT FROM 'admixture'
                    AND (origin IS NULL OR entry ->> 1 = 'fill') THEN
                    origin := entry;
                END IF;
            END IF;
        END LOOP;
    END LOOP;
    soil_group := coalesce(origin, best) ->> 1;
    soil_group_basis := CASE coalesce(origin, best) ->> 0
        WHEN 'deposit' THEN 'assumed' WHEN 'soil' THEN 'derived' WHEN 'origin' THEN 'derived' END;
    material := coalesce(best, origin) ->> 2;
END $$;
COMMENT ON FUNCTION read_soil_words(text[], jsonb, jsonb) IS
    'The rules behind classify_soil_names, which calls it for each name.';

-- `pattern` matches any term of fines, and `classes` maps each, without spaces, to its role.
CREATE OR REPLACE FUNCTION read_fines_words(words text[], soil_at int, pattern text, classes jsonb)
RETURNS text LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
DECLARE
    phrase text := lower(array_to_string(words[: soil_at], ' ') COLLATE "C");
    rest text := lower(array_to_string(words[soil_at + 1 : soil_at + 8], ' ') COLLATE "C");
    term text;
BEGIN
    -- The last term before the soil, in its own phrase: not that of "SAND and silty CLAY".
    phrase := split_part(split_part(split_part(phrase, ' . ', -1), ' of ', -1), ' with ', -1);
    FOR i IN 1 .. regexp_count(phrase, pattern) LOOP
        term := regexp_substr(phrase, pattern, 1, i);
    END LOOP;
    -- Else one that follows it and describes nothing else: "with silt", not "with silt lenses".
    IF term IS NULL AND rest ~ pattern THEN
        term := substring(rest, '^(?:[(,] )?(' || pattern || ')(?:じり|り)?(?:$| [.,()]| and )');
    END IF;
    RETURN classes ->> replace(term, ' ', '');
END $$;
COMMENT ON FUNCTION read_fines_words IS
    'The fines class that the words around a soil give it, for classify_soil_names.';

CREATE OR REPLACE FUNCTION lists_coarse_soil(words text[], soil_at int, terms jsonb, cobbles text[])
RETURNS boolean LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
DECLARE
    entry jsonb;
BEGIN
    IF (words[soil_at + 1] IN (',', 'and', 'AND', 'to', 'or', 'と', '및')) IS NOT TRUE THEN
        RETURN false;
    END IF;
    FOR at IN soil_at + 2 .. least(soil_at + 7, cardinality(words)) LOOP
        entry := terms -> term_key(words[at]) -> 0;
        EXIT WHEN entry ->> 0 IN ('break', 'with') AND words[at] <> ',';
        IF entry ->> 0 = 'soil' AND entry ->> 2 IN ('sand', 'gravel')
            AND term_key(words[at]) <> ALL (cobbles)
            AND coalesce(terms -> term_key(words[at + 1]) -> 0 ->> 0, '') NOT IN ('qualifier', 'admixture')
        THEN
            RETURN true;
        END IF;
    END LOOP;
    RETURN false;
END $$;
COMMENT ON FUNCTION lists_coarse_soil IS
    'Whether a name lists sand or gravel after its first soil, as "CLAY and SAND" and 粘土・砂互層 do.';

CREATE OR REPLACE FUNCTION read_soil_names(names text[])
RETURNS TABLE (soil_name text, soil_group text, soil_group_basis text, material text,
               is_old boolean, is_young boolean, fines_class text, is_mixed boolean,
               is_cobbles boolean, is_talus boolean)
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    terms jsonb;
    late_terms jsonb;
    whole_names jsonb;
    unspaced_terms text;
    -- Each has two patterns: of all terms, and a far quicker one for names in ASCII.
    fines_patterns text[];
    talus_patterns text[];
    fines_classes jsonb;
    cobbles text[] := array(SELECT term_key(folded_term(term)) FROM soil_term WHERE role = 'cobbles');
    script int;
    words text[];
    whole jsonb;
    meaning record;
BEGIN
    WITH known AS MATERIALIZED (
        SELECT t.role, folded_term(t.term) AS term, t.soil_group AS gives,
               coalesce(t.material, t.soil_group) AS made_of
        FROM soil_term t WHERE NOT is_fines_class(t.role) AND t.role NOT IN ('cobbles', 'talus')
        UNION ALL SELECT 'break', unnest('{",", ., (, ), of, with}'::text[]), NULL, NULL)
    SELECT (SELECT jsonb_object_agg(key, entries) FROM (
                SELECT term_key(split_part(term, ' ', 1)) AS key,
                       jsonb_agg(jsonb_build_array(role, gives, made_of,
                                                   cardinality(string_to_array(term, ' ')), term)
                                 ORDER BY term LIKE '% %', role <> 'soil', role, gives) AS entries
                FROM known WHERE role <> 'name' GROUP BY 1) k),
           jsonb_object_agg(term, ARRAY[gives, made_of]) FILTER (WHERE role = 'name'),
           coalesce(string_agg(literal_pattern(term), '|' ORDER BY term)
               FILTER (WHERE ascii(term) >= 4352 AND role <> 'name'), '$')
    INTO terms, whole_names, unspaced_terms
    FROM known;
    SELECT jsonb_object_agg(key, value) INTO late_terms FROM jsonb_each(terms)
    WHERE value @> ANY (ARRAY['[["origin"]]', '[["old"]]', '[["young"]]', '[["residual"]]']::jsonb[]);
    -- Japanese and Korean terms match wherever soil_words has put spaces, others as whole words.
    SELECT ARRAY[string_agg(pattern, '|') FILTER (WHERE role <> 'talus'),
                 string_agg(pattern, '|') FILTER (WHERE role <> 'talus' AND ascii(term) < 4352)],
           ARRAY[string_agg(pattern, '|') FILTER (WHERE role = 'talus'),
                 string_agg(pattern, '|') FILTER (WHERE role = 'talus' AND ascii(term) < 4352)],
           jsonb_object_agg(replace(term, ' ', ''), role ORDER BY role = 'clean', role) FILTER (WHERE role <> 'talus')
    INTO fines_patterns, talus_patterns, fines_classes
    FROM (SELECT t.role, folded_term(t.term) AS term FROM soil_term t
          WHERE is_fines_class(t.role) OR t.role = 'talus') f,
         literal_pattern(term) AS escaped,
         LATERAL (SELECT CASE WHEN ascii(term) < 4352 THEN '\m' || escaped || '\M' WHEN role = 'talus' THEN escaped
                     ELSE regexp_replace(replace(escaped, ' ', ''), '(?<=[^\\])(?=.)', ' ?', 'g') END AS pattern) p;

    FOREACH soil_name IN ARRAY coalesce(names, '{}') LOOP
        script := CASE octet_length(soil_name) WHEN length(soil_name) THEN 2 ELSE 1 END;
        -- 混 follows the lesser soil in Japanese and the main one in Chinese.
        words := coalesce(soil_words(CASE
            WHEN script = 1 AND soil_name ~ '[黏质粉淤砾夹夾细卵與与]' AND soil_name !~ '[ぁ-ヶｦ-ﾟ]'
            THEN regexp_replace(translate(soil_name, '与與及和', ',,,,'), '混(?![凝合])', '夹', 'g')
            ELSE soil_name END, unspaced_terms), '{}');
        meaning := read_soil_words(words, terms, late_terms);
        whole := CASE WHEN whole_names IS NOT NULL THEN whole_names -> folded_term(soil_name) END;
        soil_group := coalesce(whole ->> 0, meaning.soil_group);
        soil_group_basis := CASE WHEN whole IS NULL THEN meaning.soil_group_basis ELSE 'derived' END;
        material := coalesce(whole ->> 1, meaning.material);
        is_old := meaning.is_old;
        is_young := meaning.is_young;
        fines_class := CASE WHEN material IN ('sand', 'gravel') AND fines_patterns[script] IS NOT NULL
            THEN read_fines_words(words, meaning.soil_at, fines_patterns[script], fines_classes) END;
        is_mixed := whole IS NULL AND lists_coarse_soil(words, meaning.soil_at, terms, cobbles);
        is_cobbles := (material = 'gravel' AND term_key(words[meaning.soil_at]) = ANY (cobbles)
                       AND NOT is_mixed) IS TRUE;
        is_talus := (lower(soil_name COLLATE "C") ~ talus_patterns[script]) IS TRUE;
        RETURN NEXT;
    END LOOP;
END $$;
COMMENT ON FUNCTION read_soil_names IS
    'classify_soil_names, and whether each name also lists sand or gravel, is of cobbles or of talus.';

CREATE OR REPLACE FUNCTION classify_soil_names(names text[])
RETURNS TABLE (soil_name text, soil_group text, soil_group_basis text, material text,
               is_old boolean, is_young boolean, fines_class text)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT soil_name, soil_group, soil_group_basis, material, is_old, is_young, fines_class
    FROM read_soil_names(names);
END;
COMMENT ON FUNCTION classify_soil_names IS
    'What each soil name, formation or age says by the table soil_term: its soil group, its '
    'material, whether it says old or young, and the fines class of a sand or gravel if it gives one.';
