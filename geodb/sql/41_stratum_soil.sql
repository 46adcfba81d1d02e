-- The soil group of a stratum, from all that its log says.

CREATE OR REPLACE FUNCTION symbol_soil_group(symbol text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN symbol ~ '^10[2-9]$|^(FILL|MADE|MGR?$)' THEN 'fill'
    WHEN symbol ~ '^(101|6\d\d|P[Tt]|O[LH]?|PEAT[A-Z]*)$' THEN 'organic'
    WHEN symbol ~ '^([57]\d\d|GRAV[A-Z]*|G[WPMCSF]{0,2}([-/][GSMCF]{1,2})?)$' THEN 'gravel'
    WHEN symbol ~ '^(4\d\d|SAND(?!S)[A-Z]*|S[WPMCGF]{0,2}([-/][GSMCF]{1,2})?)$' THEN 'sand'
    WHEN symbol ~ '^(3\d\d|SILT(?!ST)[A-Z]*|M[LIHVES]?([-/][CM][LH])?)$' THEN 'silt'
    WHEN symbol ~ '^(2\d\d|CLAY(?!ST)[A-Z]*|C[LIHVES]?([-/][CM][LH])?)$' THEN 'clay'
    WHEN symbol ~ '^V(L|H[12]?)?$' THEN 'volcanic'
    WHEN symbol ~ '^(8\d\d|[WSMH]R)$' THEN 'rock'
END;
COMMENT ON FUNCTION symbol_soil_group IS
    'Soil group of a USCS, JGS or BS 5930 symbol (SM, S-F, CL-ML) or of an AGS legend code.';

CREATE OR REPLACE FUNCTION symbol_fines_class(symbol text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN symbol ~ '^[FMC]?[SG]([WPGS]?[-/][SG]?[MCF][GS]?|[WP][MCF]|[MCF][-/][SG][WP])$' THEN 'some fines'
    WHEN symbol ~ '^[FMC]?(SG?|GS?)[MCF][GS]?([-/][GSMCF]{1,2})?$' THEN 'much fines'
END;
COMMENT ON FUNCTION symbol_fines_class IS
    'Fines class that the symbol of a sand or gravel gives: some fines for SP-SM or S-F, much '
    'fines for SM or GC, else NULL.';

-- Each jsonb argument is a row of read_soil_names as an array, without the name.
CREATE OR REPLACE FUNCTION stratum_soil(
    stated_group text, stated jsonb, soil_name text, soil_symbol text,
    name jsonb, formation jsonb, age jsonb,
    OUT soil_group text, OUT soil_group_basis text, OUT material text, OUT is_old_deposit boolean,
    OUT fines_class text)
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
BEGIN
    soil_group := name ->> 0;
    soil_group_basis := name ->> 1;
    material := name ->> 2;
    IF soil_group IS NULL OR soil_group_basis = 'assumed' THEN
        -- In a Japanese log CV is a cavity, not a clay of very high plasticity.
        material := coalesce(
            geodb.symbol_soil_group(btrim(normalize(soil_name, NFKC))),
            CASE WHEN (soil_name ~ '空\s*洞') IS NOT TRUE
                THEN geodb.symbol_soil_group(btrim(normalize(soil_symbol, NFKC))) END);
        IF material IS NOT NULL THEN
            soil_group := material;
            soil_group_basis := 'derived';
        ELSIF soil_group IS NOT NULL THEN
            material := name ->> 2;
        ELSIF formation ->> 0 IS NOT NULL THEN
            soil_group := formation ->> 0;
            soil_group_basis := 'assumed';
            material := formation ->> 2;
        END IF;
    END IF;
    IF formation ->> 0 = 'fill' OR soil_symbol IN ('102', 'FILL') THEN
        soil_group := 'fill';
    END IF;

    IF stated_group IS NOT NULL THEN
        stated_group := CASE
            WHEN lower(btrim(stated_group)) IN ('organic', 'volcanic') THEN lower(btrim(stated_group))
            ELSE coalesce(stated ->> 0, geodb.symbol_soil_group(btrim(stated_group))) END;
        IF stated_group IS DISTINCT FROM soil_group AND stated_group <> 'fill' THEN
            material := coalesce(stated ->> 2, stated_group);
        END IF;
        soil_group := coalesce(stated_group, soil_group);
        soil_group_basis := CASE WHEN stated_group IS NULL THEN soil_group_basis ELSE 'reported' END;
    END IF;

    IF soil_group = 'fill' THEN
        soil_group_basis := coalesce(soil_group_basis, 'derived');
        material := CASE WHEN material = 'rock' THEN 'gravel' ELSE coalesce(material, 'fill') END;
    END IF;
    IF material IN ('sand', 'gravel') THEN
        fines_class := coalesce(name ->> 5, geodb.symbol_fines_class(btrim(normalize(CASE
            WHEN name ->> 0 IS NULL AND geodb.symbol_soil_group(btrim(normalize(soil_name, NFKC))) = material
                THEN soil_name
            -- Japanese logs write SF and GF beside 砂質土 and 礫質土, whatever their fines.
            WHEN name ->> 0 IS NULL OR normalize(soil_symbol, NFKC) !~ '^ *[SG]F' THEN soil_symbol
        END, NFKC))), 'clean');
    END IF;
    -- Soil within a formation of rock is that rock, weathered.
    is_old_deposit := coalesce(soil_group NOT IN ('fill', 'rock'), true)
        AND ('true' IN (name -> 3, formation -> 3, age -> 3)
             OR formation ->> 0 = 'rock' AND soil_group <> 'organic'
                AND ('true' IN (name -> 8, formation -> 8)) IS NOT TRUE) IS TRUE
        AND ('true' IN (name -> 4, formation -> 4, age -> 4)) IS NOT TRUE;
END $$;
COMMENT ON FUNCTION stratum_soil IS
    'Soil group of a stratum: as stated, else from its name, its symbol or its formation. The '
    'fines class is from its name, else its symbol, else clean.';
